#include "gate/trees.hpp"

namespace ape {

std::vector<float> Trees::predict(Span<float> rows, size_t columns) const {
  auto all_below = [](Span<uint32_t> numbers, size_t limit) {
    return numbers.empty() || *std::max_element(numbers.begin(), numbers.end()) < limit;
  };
  require(columns > 0 && roots.size() == depths.size() && features.size() == values.size() &&
              children.size() == 2 * values.size() && all_below(roots, values.size()) &&
              all_below(children, values.size()) && all_below(features, columns) &&
              all_below(depths, 64),
          "the gate's trees are malformed");
  // Rows go down a tree side by side and without branches, which hides the latency of each step.
  constexpr size_t kLanes = 8, kBlock = 32;
  const size_t count = rows.size() / columns;
  std::vector<float> sums(count + kLanes);
  for (size_t block = 0; block < count; block += kBlock) {
    for (size_t tree = 0; tree < roots.size(); ++tree) {
      for (size_t first = block; first < std::min(count, block + kBlock); first += kLanes) {
        const float* row[kLanes];
        uint32_t node[kLanes];
        for (size_t k = 0; k < kLanes; ++k) {
          row[k] = &rows[std::min(first + k, count - 1) * columns], node[k] = roots[tree];
        }
        for (uint32_t depth = depths[tree]; depth > 0; --depth) {
          for (size_t k = 0; k < kLanes; ++k) {
            node[k] = children[2 * node[k] + (row[k][features[node[k]]] > values[node[k]])];
          }
        }
        for (size_t k = 0; k < kLanes; ++k) sums[first + k] += values[node[k]];
      }
    }
  }
  sums.resize(count);
  return sums;
}

}  // namespace ape
