// Work on a corpus in fixed blocks, so that no result depends on the number of threads.
#pragma once

#include "base/parallel.hpp"
#include "base/span.hpp"

namespace ape {

// The aligners add up floats block by block, so their models depend on this number.
constexpr size_t kBlockRows = 128;

inline size_t count_blocks(size_t rows) { return (rows + kBlockRows - 1) / kBlockRows; }

// Calls body(block, first row, end row, worker).
template <class Body>
void for_blocks(size_t rows, int threads, Body body) {
  parallel_for(count_blocks(rows), threads, [&](size_t block, int worker) {
    body(block, block * kBlockRows, std::min(rows, (block + 1) * kBlockRows), worker);
  });
}

// Row r of the result is what body(r, values, worker) puts in `values`, sorted and without repeats.
template <class Body>
Ragged collect_sets(size_t rows, int threads, Body body) {
  std::vector<Ragged> blocks(count_blocks(rows));
  for_blocks(rows, threads, [&](size_t block, size_t first, size_t end, int worker) {
    std::vector<uint32_t> values;
    for (size_t row = first; row < end; ++row) {
      values.clear();
      body(row, values, worker);
      std::sort(values.begin(), values.end());
      values.erase(std::unique(values.begin(), values.end()), values.end());
      blocks[block].add(values);
    }
  });
  Ragged result;
  for (const Ragged& block : blocks) result.append(block);
  return result;
}

inline void require_pairs(RaggedView inputs, RaggedView outputs, size_t longest) {
  require(inputs.size() == outputs.size(), "the two sides differ in their number of rows");
  for (size_t row = 0; row < inputs.size(); ++row) {
    require(std::max(inputs[row].size(), outputs[row].size()) <= longest, "a row is too long");
  }
}

}  // namespace ape
