// Words near and far that may bear on an edit, as hashes. A cue model weighs each pair of one name
// of the edit and one cue, and so learns, say, that a verb early in a clause wants a particle late.
#pragma once

#include "gate/proposals.hpp"

namespace ape {

// A row of cues starts with this many names for the edit, from the exact to the general.
constexpr size_t kEditNames = 5;
using EditNames = std::array<uint32_t, kEditNames>;

EditNames name_edit(const Proposal& edit, const Segment& segment);
void add_cues(const Proposal& edit, const EditNames& names, const Segment& segment, Ragged& rows);

// Fills `slots`, name by name, with the place of each pair in a table whose size is a power of two.
inline void find_slots(Span<uint32_t> row, size_t size, std::vector<uint32_t>& slots) {
  slots.resize(row.size() > kEditNames ? kEditNames * (row.size() - kEditNames) : 0);
  uint32_t* slot = slots.data();
  for (size_t name = 0; name < kEditNames; ++name) {
    for (size_t cue = kEditNames; cue < row.size(); ++cue) {
      *slot++ = hash_step(row[name] * 0x9e3779b97f4a7c15ULL, row[cue]) >> 32 & (size - 1);
    }
  }
}

// Logistic regressions on hashed pairs: for an edit saving work, and for it adding work.
constexpr size_t kCueOutputs = 2;
// A row of scores has, for each name of the edit, what its pairs add to each output's log odds.
constexpr size_t kCueScores = kEditNames * kCueOutputs;

struct CueFit {
  std::vector<int16_t> weights;
  std::vector<float> held_out;  // For each row, the scores of a fit that has not seen its segment.
};
// The rows are those of all `parts` in turn, and `groups` numbers their segments.
CueFit fit_cues(const std::vector<RaggedView>& parts, Span<float> gains, Span<uint32_t> groups,
                int threads);
std::vector<float> weigh_cues(Span<int16_t> weights, RaggedView rows);

// For each edit, the best scores among the segment's other edits, by how near they are, and that of
// the same edit elsewhere. A quote that is missing once has many places to go, and one is right.
constexpr size_t kRivalColumns = 5;
std::vector<float> compare_with_rivals(Span<int32_t> places, RaggedView rows, Span<float> scores);

}  // namespace ape
