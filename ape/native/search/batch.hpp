// Segments with their options, ready to be decoded under any weights. One thread at a time.
#pragma once

#include <cmath>

#include "search/cube_pruning.hpp"

namespace ape {

// The arguments must outlive the batch.
class Batch {
 public:
  Batch(const Knowledge& knowledge, RaggedView mt, RaggedView sources, RaggedView locks,
        Span<uint32_t> unknown_traits);
  Batch(const Batch&) = delete;

  NBest decode_phrases(Span<float> weights, int beam, int distortion_limit, int count,
                       bool with_derivations) const;
  NBest decode_hierarchically(Span<float> weights, int beam, int count, bool with_derivations);
  // The hierarchical search, near each segment's guide and under its pattern, with derivations.
  NBest decode_constrained(Span<float> weights, int beam, int count, RaggedView guides,
                           RaggedView patterns, RaggedView choices);

  // Searches the forest that build(segment number, forest) makes, for every segment.
  template <class Build>
  NBest decode(Span<float> weights, int beam, int count, Build build,
               bool with_derivations = false) const {
    require(beam > 0 && count > 0, "the beam and the list size must be positive");
    for (float weight : weights) require(std::abs(weight) < 1e6f, "a weight is not finite");
    CubePruner pruner(knowledge, traits, weights, {beam});
    Forest forest;
    NBest lists;
    if (with_derivations) lists.derivations.emplace();
    for (size_t s = 0; s < segments.size(); ++s) {
      build(s, forest);
      pruner.search(forest, count, lists);
      if (!with_derivations) continue;
      for (size_t row = lists.starts[s]; row < lists.hypotheses.size(); ++row) {
        lists.derivations->link_next(segments[s], lists.hypotheses[row], knowledge);
      }
    }
    return lists;
  }

  const Knowledge& knowledge;
  const TraitTable traits;
  std::vector<Segment> segments;
  std::vector<std::vector<Option>> phrases;

 private:
  Span<Option> gap_rules(size_t segment);

  std::vector<std::vector<Option>> gap_rules_;  // Made when first needed.
};

}  // namespace ape
