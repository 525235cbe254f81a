// The position model of Vogel, Ney and Tillmann (1996), with Och and Ney's null states, which
// remember the last linked position. A path starts before the first word and ends after the last.
#pragma once

#include "align/grid.hpp"

namespace ape::align {

// Jumps of up to this many words have a weight each; all longer ones share one. A step of
// forward-backward is then a short convolution, and a pair costs O(I J) rather than O(I^2 J).
constexpr int kReach = 7, kNearJumps = 2 * kReach + 1;

// p(i | previous) is proportional to the weight of the jump i - previous.
struct Jumps {
  float near[kNearJumps];  // Jump d is at d + kReach. None is below `far`.
  float far;

  static Jumps initial();
};

struct JumpCounts {
  // The last element is for far jumps.
  double taken[kNearJumps + 1] = {}, offered[kNearJumps + 1] = {};

  void add(const JumpCounts& other);
  Jumps estimate() const;
};

class HiddenMarkovModel {
 public:
  // Fills the grid's posteriors, and adds to the counts unless they are null.
  void infer(const Jumps& jumps, Grid& grid, JumpCounts* counts);

 private:
  void forward(const Jumps& jumps, Grid& grid);
  void backward(const Jumps& jumps, Grid& grid, JumpCounts* counts);

  std::vector<float> inverse_norms_;  // One over the weight of all jumps from a column.
  std::vector<float> leaving_;        // Forward mass before each row, times inverse_norms_.
  std::vector<float> inverse_scales_, masses_, departures_, padded_;
};

}  // namespace ape::align
