// A segment's whole chart, drawn toward a guide: the output that the user was first shown.
#pragma once

#include <deque>

#include "search/forest.hpp"
#include "search/option_scorer.hpp"

namespace ape {

// ape.search.constraints.GUIDED_FEATURES. They follow the decoders' own.
enum GuidedFeature { kDepartures = kFeatureCount, kSynthetic, kGuidedFeatureCount };
using GuidedFeatures = std::array<float, kGuidedFeatureCount>;

class GuidedChart {
 public:
  GuidedChart(const Segment& segment, const Knowledge& knowledge, Span<Option> phrases,
              Span<Option> gap_rules, Words guide, Span<float> weights);
  GuidedChart(const GuidedChart&) = delete;

  // What one input word can become, the best first, when the rest of the output is the guide's.
  Ragged alternatives(int word) const;

  // Keeps features and words for as long as the chart lives, so that edges can point at them.
  GuidedFeatures& keep(const Features& features);
  Words keep(Word word) { return {&kept_words_.emplace_back(word), 1}; }

  const Segment& segment;
  const Knowledge& knowledge;
  const Span<float> weights;
  Forest forest;

 private:
  void align_guide();
  void add_guide_options();
  void count_departures();
  Words guide_for(Range words) const {
    return guide_.slice(guide_starts_[words.begin], guide_starts_[words.end]);
  }

  const Words guide_;
  std::vector<int> guide_starts_;  // By input word.
  std::vector<Option> phrases_;
  std::deque<GuidedFeatures> kept_features_;
  std::deque<Word> kept_words_;
};

}  // namespace ape
