// Words near and far that may bear on an edit, as hashes. A cue model weighs each pair of one name
// of the edit and one cue, and so learns, say, that a verb early in a clause wants a particle late.
#pragma once

#include "combine/proposals.hpp"

namespace ape {

// A row of cues starts with this many names for the edit, from the exact to the general.
constexpr size_t kEditNames = 5;

void add_cues(const Proposal& edit, const Segment& segment, Ragged& rows);

// Logistic regressions on hashed pairs: for an edit saving work, and for it adding work.
constexpr size_t kCueOutputs = 2;

struct CueFit {
  std::vector<int16_t> weights;  // The mean of the cross-validation's fits.
  std::vector<float> held_out;  // For each row, the outputs of a fit that has not seen its segment.
};
// `groups` numbers the rows' segments.
CueFit fit_cues(RaggedView rows, Span<float> gains, Span<uint32_t> groups, int threads);
std::vector<float> weigh_cues(Span<int16_t> weights, RaggedView rows);

// For each edit, the best scores among the segment's other edits, by how near they are, and that of
// the same edit elsewhere. A quote that is missing once has many places to go, and one is right.
constexpr size_t kRivalColumns = 5;
std::vector<float> compare_with_rivals(Span<int32_t> places, RaggedView rows, Span<float> scores);

}  // namespace ape
