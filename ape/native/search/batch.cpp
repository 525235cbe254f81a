#include "search/batch.hpp"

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

NBest Batch::decode_phrases(Span<float> weights, int beam, int distortion_limit, int count) const {
  require(weights.size() == kFeatureCount, "wrong number of weights");
  return decode(weights, beam, count, [&](size_t s, Forest& forest) {
    build_phrase_forest(segments[s], phrases[s], weights, {beam}, distortion_limit, forest);
  });
}

NBest Batch::decode_hierarchically(Span<float> weights, int beam, int count) {
  require(weights.size() == kFeatureCount, "wrong number of weights");
  return decode(weights, beam, count, [&](size_t s, Forest& forest) {
    if (s == gap_rules_.size()) gap_rules_.push_back(gap_options(segments[s], knowledge));
    build_chart_forest(segments[s].size(), phrases[s], gap_rules_[s], weights, {beam}, forest);
  });
}

}  // namespace ape
