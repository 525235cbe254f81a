// A batch's proposed edits as a table: what the gate learns from and chooses among.
#pragma once

#include "combine/votes.hpp"
#include "search/batch.hpp"
#include "text/word_edits.hpp"

namespace ape {

// Every proposed edit, with the features that are cheap enough to compute for all.
struct Candidates {
  WordEdits edits;
  // Bit k: voting system k proposed it. Then a bit for single rules, and one for `leads`.
  std::vector<uint32_t> proposers;
  std::vector<float> features;
};
Candidates find_candidates(const Batch& batch, const std::vector<Votes>& systems);

// The costlier evidence, for the edits that look promising.
struct Examination {
  std::vector<float> features;
  Ragged cues;
};
Examination examine_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs);

// For each edit on its own: the TER edits it saves, and the n-gram matches it gains, averaged over
// n = 1 to 4.
constexpr size_t kGainColumns = 2;
std::vector<float> measure_gains(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                 RaggedView outputs);

// In text order, the rows of the compatible edits that have the highest total value.
std::vector<int64_t> choose_edits(Span<int32_t> places, Span<float> values);

}  // namespace ape
