// What the learnt pairs say about the edits on offer for some segments.
#pragma once

#include "adapt/cue_learner.hpp"
#include "adapt/learnt_table.hpp"
#include "search/batch.hpp"
#include "text/word_edits.hpp"

namespace ape {

// ape/adapt/learnt_edits.py names the same columns.
enum EvidenceColumn {
  kGateRow,    // Among the edits given, or -1.
  kPosterior,  // Of the hypotheses that make the edit.
  kInBest,
  // In how many pairs in a row, up to the latest that had these MT words, the edit was made.
  kStreak,
  kEverOtherwise,
  kFrequency,       // Of the rarest of those words in the training MT.
  kSeenInTraining,  // Whether training linked each new word with one of the old.
  kCueOdds,
  // Occurrences (made, kept, all): of the words alone, and with the left, right and both
  // neighbours.
  kFates = kCueOdds + kCueOutputs,
  kEvidenceColumns = kFates + 4 * 3
};

struct EditEvidence {
  WordEdits edits;
  std::vector<float> columns;
  std::vector<uint32_t> names;
};

struct Hypotheses {
  RaggedView words;
  Span<int64_t> starts;
  Span<float> posteriors;
};

// The gate's edits, which must be in the order of their segments, joined by the likely ones of
// the hypotheses, of the learnt pairs, and of the deletions of one word.
EditEvidence gather_evidence(const Batch& batch, const LearntTable& table, const CueLearner& cues,
                             Span<int32_t> places, RaggedView outputs,
                             const Hypotheses& hypotheses);

}  // namespace ape
