// A cue model like the gate's that learns one pair at a time, by AdaGrad (Duchi et al. 2011).
// Weights are whole numbers, so that the latest steps can be taken back exactly.
#pragma once

#include "gate/cues.hpp"

namespace ape {

// An edit of a learnt pair, and how far each predicted chance fell short, in 1/kErrorParts.
// ape/adapt/updates.py stores the same fields.
struct CueStep {
  EditNames names;
  uint8_t begin, end;
  int8_t errors[kCueOutputs];
};
static_assert(sizeof(CueStep) == 24);

// It must not change while another thread reads it.
class CueLearner {
 public:
  static constexpr int kErrorParts = 64;

  std::array<float, kCueOutputs> log_odds(const Segment& segment, int begin, int end,
                                          const EditNames& names) const;
  void learn(const Segment& segment, Span<CueStep> steps);
  // Undoes the latest `learn`, which had these arguments.
  void unlearn(const Segment& segment, Span<CueStep> steps);

 private:
  struct Pair {
    int32_t weights[kCueOutputs];
    uint32_t squares[kCueOutputs];
  };
  std::vector<uint32_t> slots(const Segment& segment, int begin, int end,
                              const EditNames& names) const;

  std::vector<Pair> table_;  // Empty until the first step.
};

}  // namespace ape
