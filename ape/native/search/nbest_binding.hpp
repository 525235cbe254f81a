// The fields of ape.search.nbest.NBest, in order.
#pragma once

#include <nanobind/stl/tuple.h>

#include "base/binding.hpp"
#include "search/cube_pruning.hpp"

namespace ape {

inline auto nbest_fields(NBest lists, size_t feature_count) {
  return std::tuple(std::move(lists.hypotheses),
                    Array<float>{std::move(lists.features), feature_count},
                    Array<int64_t>{std::move(lists.starts)});
}

}  // namespace ape
