// Anchoring: long identical runs are linked at once, and only the rest is left to the models.
#pragma once

#include "base/span.hpp"

namespace ape::align {

class Anchoring {
 public:
  // A run keeps its first and last word in the rest, as context. No run is anchored if
  // `shortest_run` is 0. What is left is cut into pieces of up to `longest_piece` words a side.
  Anchoring(RaggedView inputs, RaggedView outputs, size_t shortest_run, size_t longest_piece,
            int threads);

  // One row a piece; no side of a piece is empty.
  const Ragged& inputs() const { return words_[0]; }
  const Ragged& outputs() const { return words_[1]; }

  // The links of the whole pairs: the anchors, and these links of the pieces.
  Ragged restore(RaggedView piece_links, int threads) const;

 private:
  Ragged anchors_;
  Ragged words_[2];
  Ragged positions_[2];
  std::vector<size_t> first_piece_{0};
};

}  // namespace ape::align
