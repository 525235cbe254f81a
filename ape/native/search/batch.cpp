#include "search/batch.hpp"

#include "search/constrained_forest.hpp"

namespace ape {

Batch::Batch(const Knowledge& knowledge, RaggedView mt, RaggedView sources, RaggedView locks,
             Span<uint32_t> unknown_traits)
    : knowledge(knowledge), traits(knowledge.traits, unknown_traits) {
  require(mt.size() == sources.size() && mt.size() == locks.size(), "unequal row counts");
  for (Word word : mt.values) require(word < kFirstGap, "a word id is out of range");
  segments.reserve(mt.size());
  for (size_t s = 0; s < mt.size(); ++s) {
    const Words source = knowledge.has_sources() ? sources[s] : Words();
    segments.emplace_back(mt[s], source, locks[s], knowledge, traits);
    phrases.push_back(phrase_options(segments.back(), knowledge));
  }
}

Span<Option> Batch::gap_rules(size_t segment) {
  while (gap_rules_.size() <= segment) {
    gap_rules_.push_back(gap_options(segments[gap_rules_.size()], knowledge));
  }
  return gap_rules_[segment];
}

NBest Batch::decode_phrases(Span<float> weights, int beam, int distortion_limit, int count,
                            bool with_derivations) const {
  require(weights.size() == kFeatureCount, "wrong number of weights");
  auto build = [&](size_t s, Forest& forest) {
    build_phrase_forest(segments[s], phrases[s], weights, {beam}, distortion_limit, forest);
  };
  return decode(weights, beam, count, build, with_derivations);
}

NBest Batch::decode_hierarchically(Span<float> weights, int beam, int count,
                                   bool with_derivations) {
  require(weights.size() == kFeatureCount, "wrong number of weights");
  auto build = [&](size_t s, Forest& forest) {
    build_chart_forest(segments[s].size(), phrases[s], gap_rules(s), weights, {beam}, forest);
  };
  return decode(weights, beam, count, build, with_derivations);
}

NBest Batch::decode_constrained(Span<float> weights, int beam, int count, RaggedView guides,
                                RaggedView patterns, RaggedView choices) {
  require(weights.size() == kGuidedFeatureCount, "wrong number of weights");
  for (RaggedView rows : {guides, patterns, choices}) {
    require(rows.size() == segments.size(), "unequal row counts");
  }
  std::optional<GuidedChart> chart;  // The forest points into it.
  auto build = [&](size_t s, Forest& forest) {
    chart.emplace(segments[s], knowledge, phrases[s], gap_rules(s), guides[s], weights);
    build_constrained_forest(*chart, OutputPattern(patterns[s], choices[s]), forest);
  };
  return decode(weights, beam, count, build, true);
}

}  // namespace ape
