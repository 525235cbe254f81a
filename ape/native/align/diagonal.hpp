// The position model of fast_align (Dyer, Chahuneau and Smith 2013):
// p(i | j) is proportional to exp(-tension * |i / given - j / emitted|).
#pragma once

#include "align/grid.hpp"

namespace ape::align {

// Sums over the linked words, from which the tension is learnt.
struct DistanceCounts {
  double observed = 0, expected = 0, variance = 0;

  void add(const DistanceCounts& other);
  // One Newton step on the expected log likelihood.
  float next_tension(float tension) const;
};

class DiagonalModel {
 public:
  // Fills the grid's posteriors and adds to the counts.
  void infer(float tension, Grid& grid, DistanceCounts& counts);

 private:
  std::vector<float> place_, rising_, falling_;
};

}  // namespace ape::align
