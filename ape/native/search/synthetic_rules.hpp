// Rules that write a pattern's words or drop input words, so that every pattern can be met.
#pragma once

#include "search/guided_chart.hpp"
#include "search/output_pattern.hpp"

namespace ape {

// Edges without a prefix. Each scores below every real rule for one word of the segment.
class SyntheticRules {
 public:
  SyntheticRules(GuidedChart& chart, const OutputPattern& pattern);

  Span<Edge> dropping(int word) const { return {&drops_[word], 1}; }
  Span<Edge> inserting(int slot) const { return slice(inserts_.data(), slot); }
  Span<Edge> replacing(int word, int slot) const {
    return slice(replacements_.data() + word * inserts_.size(), slot);
  }

 private:
  Span<Edge> slice(const Edge* row, int slot) const {
    return {row + slot_starts_[slot], slot_starts_[slot + 1] - slot_starts_[slot]};
  }

  std::vector<size_t> slot_starts_{0};
  std::vector<Edge> drops_, inserts_, replacements_;
};

}  // namespace ape
