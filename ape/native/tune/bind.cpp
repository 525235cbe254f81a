#include <nanobind/stl/pair.h>

#include "base/binding.hpp"
#include "base/hash.hpp"
#include "metrics/numbering.hpp"
#include "tune/line_search.hpp"

namespace ape {
namespace {

std::pair<Array<double>, Array<int32_t>> intervals(Span<float> intercepts, Span<float> slopes,
                                                   Span<int64_t> starts, Span<int32_t> statistics,
                                                   size_t columns, double limit) {
  Intervals found = line_search(intercepts, slopes, starts, statistics, columns, limit);
  return {{std::move(found.bounds)}, {std::move(found.totals), columns}};
}

Array<float> scores(Span<float> features, Span<double> weights) {
  return {model_scores(features, weights)};
}

Array<uint64_t> hash_rows(RaggedView rows, Span<uint64_t> seeds) {
  require(seeds.size() == rows.size(), "each row needs a seed");
  Array<uint64_t> hashes{std::vector<uint64_t>(rows.size())};
  for (size_t row = 0; row < rows.size(); ++row) {
    hashes.values[row] = hash_words(rows[row], hash_step(seeds[row], rows[row].size() << 32));
  }
  return hashes;
}

// A position of each key among the others, or -1.
Array<int64_t> positions(Span<uint64_t> keys, Span<uint64_t> among) {
  Numbering numbering;
  Array<int64_t> found;
  for (uint64_t key : keys) found.values.push_back(numbering.add(key));
  std::vector<int64_t> places(numbering.end(), -1);
  for (size_t place = 0; place < among.size(); ++place)
    places[numbering.find(among[place])] = place;
  for (int64_t& number : found.values) number = places[number];
  return found;
}

}  // namespace

void bind_tune(nb::module_ module) {
  module.def("intervals", intervals, WithoutGil());
  module.def("model_scores", scores, WithoutGil());
  module.def("nearest_rivals", nearest_rivals, WithoutGil());
  module.def("positions", positions, WithoutGil());
  module.def("hash_rows", hash_rows, WithoutGil());
}

}  // namespace ape
