// A batch's segments under the learnt table and language model.
#pragma once

#include "adapt/learnt_table.hpp"
#include "adapt/pitman_yor.hpp"
#include "search/batch.hpp"

namespace ape {

// These follow the decoders' own. ape/adapt/batch.py lists the same names in the same order.
enum LearntFeature {
  // Of a rule that changes something.
  kSupport = kFeatureCount,
  kLearntShare,
  kSampleSize,
  kPairCount,
  kSingletonInput,
  kSingletonPair,
  // Of a copy.
  kKeptShare,

  kLearntLm,
  kLearntLmGain,
  kLearntUnknown,
  kLearntFeatureCount
};
using LearntFeatures = std::array<float, kLearntFeatureCount>;

// The arguments must outlive it. One thread at a time.
class LearntBatch {
 public:
  // Either of the last two may be null, to go without.
  LearntBatch(const Batch& batch, const LearntTable* table, const PitmanYorModel* language_model);
  LearntBatch(const LearntBatch&) = delete;

  // The search sees the language model's score of each phrase between its MT neighbours. The
  // lists have the exact scores instead, so the caller must rank them again.
  NBest decode(bool hierarchical, Span<float> weights, int beam, int distortion_limit, int count);

 private:
  struct Options {
    std::vector<Option> options;
    std::vector<LearntFeatures> features;

    explicit Options(std::vector<Option> options);
    // The longer row for an edge that points to one of these options.
    const float* extended(const float* short_row) const;
  };

  void add_scores(Word first, Word second, Word word, float sign, float* features);
  void estimate_language_model(const Segment& segment, Options& phrases);

  const Batch& batch_;
  const PitmanYorModel* language_model_;
  std::vector<Options> phrases_, gap_rules_;
  GrowingMap<PitmanYorModel::Score> scores_;
};

}  // namespace ape
