#include <nanobind/stl/pair.h>

#include "base/binding.hpp"
#include "base/hash.hpp"
#include "tune/line_search.hpp"

namespace ape {
namespace {

std::pair<Array<double>, Array<int32_t>> intervals(Span<float> intercepts, Span<float> slopes,
                                                   Span<int64_t> starts, Span<int32_t> statistics,
                                                   size_t columns, double limit) {
  Intervals found = line_search(intercepts, slopes, starts, statistics, columns, limit);
  return {{std::move(found.bounds)}, {std::move(found.totals), columns}};
}

Array<uint64_t> hash_rows(RaggedView rows, Span<uint64_t> seeds) {
  require(seeds.size() == rows.size(), "each row needs a seed");
  Array<uint64_t> hashes{std::vector<uint64_t>(rows.size())};
  for (size_t row = 0; row < rows.size(); ++row) {
    hashes.values[row] = hash_words(rows[row], hash_step(seeds[row], rows[row].size() << 32));
  }
  return hashes;
}

}  // namespace

void bind_tune(nb::module_ module) {
  module.def("intervals", intervals, WithoutGil());
  module.def("hash_rows", hash_rows, WithoutGil());
}

}  // namespace ape
