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
  // A block's rows are turned into columns, so that a lane's place in it is a constant.
  constexpr size_t kLanes = 8, kBlock = 32;
  const size_t count = rows.size() / columns;
  std::vector<float> sums(count + kBlock), turned(columns * kBlock);
  for (size_t block = 0; block < count; block += kBlock) {
    const size_t size = std::min(kBlock, count - block);
    for (size_t row = 0; row < size; ++row) {
      for (size_t c = 0; c < columns; ++c)
        turned[c * kBlock + row] = rows[(block + row) * columns + c];
    }
    for (size_t tree = 0; tree < roots.size(); ++tree) {
      for (size_t first = 0; first < size; first += kLanes) {
        const float* const lanes = &turned[first];
        size_t node[kLanes];
        std::fill_n(node, kLanes, roots[tree]);
        for (uint32_t depth = depths[tree]; depth > 0; --depth) {
          for (size_t k = 0; k < kLanes; ++k) {
            const size_t at = node[k];
            node[k] = children[2 * at + (lanes[features[at] * kBlock + k] > values[at])];
          }
        }
        for (size_t k = 0; k < kLanes; ++k) sums[block + first + k] += values[node[k]];
      }
    }
  }
  sums.resize(count);
  return sums;
}

}  // namespace ape
