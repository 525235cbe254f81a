// One sentence pair as one direction's model sees it: each emitted word picks a given word or none.
#pragma once

#include <vector>

#include "align/lanes.hpp"

namespace ape::align {

// The prior probability that a word picks none.
constexpr float kNull = 0.2f;

// Row j is emitted word j. Column i + 1 is given word i; columns 0 and `given` + 1 stand for the
// start and the end of the sentence. They, and the padding to whole lanes, hold zeros.
struct Grid {
  size_t given = 0, emitted = 0, stride = 0;
  std::vector<float> emissions, null_emissions;
  std::vector<float> posteriors, null_posteriors;

  void reset(size_t given_words, size_t emitted_words) {
    given = given_words;
    emitted = emitted_words;
    stride = whole_lanes(given + 2);
    // One more row, in which the HMM emits the end of the sentence.
    emissions.assign((emitted + 1) * stride, 0);
    null_emissions.assign(emitted + 1, 0);
    posteriors.resize(emissions.size());
    null_posteriors.resize(emitted + 1);
  }
  float& emission(size_t i, size_t j) { return emissions[j * stride + i + 1]; }
  float posterior(size_t i, size_t j) const { return posteriors[j * stride + i + 1]; }
};

}  // namespace ape::align
