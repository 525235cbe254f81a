// System combination by confusion networks (Du et al. 2009).
#pragma once

#include "combine/votes.hpp"
#include "search/batch.hpp"

namespace ape {

// After the search's own features; then comes each system's posterior for the arc.
enum NetworkFeature {
  kArcWords = kSearchFeatures,
  kEmptyArcs,
  kBackboneArcs,
  kLogPosterior,
  kFirstSystem
};

class Networks {
 public:
  // The batch must outlive the networks.
  Networks(const Batch& batch, const std::vector<Votes>& systems);

  size_t feature_count() const { return feature_count_; }
  NBest decode(Span<float> weights, int beam, int count) const;

 private:
  struct Arc {
    std::vector<Word> words;
    std::vector<float> features;
  };
  using Slot = std::vector<Arc>;

  void vote(Slot& slot, Words words, size_t system, float posterior) const;

  const Batch& batch_;
  size_t feature_count_;
  std::vector<std::vector<Slot>> networks_;
};

}  // namespace ape
