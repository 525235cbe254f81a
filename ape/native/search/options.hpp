// The rules that apply to one segment, with their features. They do not depend on the weights, so
// tuning builds them once.
#pragma once

#include "search/features.hpp"
#include "search/segment.hpp"

namespace ape {

struct Option {
  int begin, end;
  Words output;  // May hold gaps.
  int gap_count;
  Range gaps[2];
  float lm_estimate;  // Of the output's words, out of context.
  Features features;
};

inline void sort_by_span(std::vector<Option>& options) {
  std::stable_sort(options.begin(), options.end(), [](const Option& a, const Option& b) {
    return a.end != b.end ? a.end < b.end : a.begin < b.begin;
  });
}

// Each sorted by span. A copy of every single word is among them.
std::vector<Option> phrase_options(const Segment& segment, const Knowledge& knowledge);
std::vector<Option> gap_options(const Segment& segment, const Knowledge& knowledge);

}  // namespace ape
