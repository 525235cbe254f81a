// The sparse table that all models share: one entry for each two words that meet in a pair.
#pragma once

#include "base/span.hpp"

namespace ape::align {

struct Cooccurrences {
  Cooccurrences(RaggedView inputs, RaggedView outputs, size_t vocabulary_size, int threads);

  size_t vocabulary_size() const { return table.size(); }

  Ragged sides[2];
  std::vector<uint32_t> frequencies[2];
  // Row e lists the output words that input word e meets. An entry is an index into its values.
  Ragged table;
  // The entry of words i and j of a pair is cells[first_cell[pair] + i * output length + j], so
  // that training never searches.
  std::vector<uint32_t> cells;
  std::vector<size_t> first_cell{0};
};

}  // namespace ape::align
