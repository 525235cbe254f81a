// A batch's candidate edits as a table: their evidence, their real gains, and the best set.
#pragma once

#include "gate/evidence.hpp"

namespace ape {

// The evidence that is cheap enough to gather for all edits.
FeatureTable describe_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs);
// The costlier evidence, for the edits that look promising.
FeatureTable examine_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs);
Ragged find_cues(const Batch& batch, Span<int32_t> places, RaggedView outputs);

// For each edit on its own, how much nearer it brings the MT to the post-edit, in Levenshtein's
// distance. Row w of `spellings` has the symbols that word w counts as.
std::vector<float> distances_saved(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                   RaggedView outputs, RaggedView spellings);
// Likewise: the TER edits it saves, and the n-gram matches it gains, averaged over n = 1 to 4.
constexpr size_t kGainColumns = 2;
std::vector<float> measure_gains(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                 RaggedView outputs, bool is_exact);

// In text order, the rows of the compatible edits that have the highest total value.
std::vector<int64_t> choose_edits(Span<int32_t> places, Span<float> values);

}  // namespace ape
