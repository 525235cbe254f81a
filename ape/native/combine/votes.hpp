// One system's outputs for a batch, as a probability distribution for each segment.
#pragma once

#include "base/span.hpp"

namespace ape {

struct Votes {
  RaggedView hypotheses;
  Span<int64_t> starts;  // Segment s has the rows starts[s]:starts[s + 1], the best first.
  Span<float> posteriors;

  void check(size_t segments) const {
    require(starts.size() == segments + 1 && starts[0] == 0 &&
                std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) ==
                    starts.end() &&
                size_t(starts.back()) == hypotheses.size() &&
                posteriors.size() == hypotheses.size(),
            "a system's lists do not fit the batch");
  }
};

}  // namespace ape
