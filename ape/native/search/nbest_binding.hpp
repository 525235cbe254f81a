// The fields of ape.search.nbest.NBest, in order.
#pragma once

#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include "base/binding.hpp"
#include "search/cube_pruning.hpp"

namespace ape {

inline auto nbest_fields(NBest lists, size_t feature_count) {
  return std::tuple(std::move(lists.hypotheses),
                    Array<float>{std::move(lists.features), feature_count},
                    Array<int64_t>{std::move(lists.starts)});
}

// Those fields, and the fields of ape.search.derivation.Derivations if there are any.
inline auto derived_fields(NBest lists, size_t feature_count) {
  std::optional<std::tuple<Ragged, Ragged, Ragged>> derivations;
  if (auto& found = lists.derivations) {
    derivations.emplace(found->packed_rules(), std::move(found->links),
                        std::move(found->link_features));
  }
  return std::tuple(nbest_fields(std::move(lists), feature_count), std::move(derivations));
}

}  // namespace ape
