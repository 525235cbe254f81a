#include "align/diagonal.hpp"

#include <algorithm>
#include <cmath>

namespace ape::align {
namespace {

// The range that fast_align allows.
constexpr double kLeastTension = 0.1, kMostTension = 14;

}  // namespace

void DistanceCounts::add(const DistanceCounts& other) {
  observed += other.observed;
  expected += other.expected;
  variance += other.variance;
}

float DistanceCounts::next_tension(float tension) const {
  if (!(variance > 1e-6)) return tension;
  return std::clamp(tension + (expected - observed) / variance, kLeastTension, kMostTension);
}

void DiagonalModel::infer(float tension, Grid& grid, DistanceCounts& counts) {
  // exp(-t |x - y|) = min(exp(t x) exp(-t y), exp(-t x) exp(t y)): no exponential for each cell.
  for (auto* column : {&place_, &rising_, &falling_}) column->assign(grid.stride, 0);
  for (size_t i = 1; i <= grid.given; ++i) {
    place_[i] = (i - 0.5f) / grid.given;
    rising_[i] = std::exp(tension * place_[i]);
    falling_[i] = 1 / rising_[i];
  }
  for (size_t j = 0; j < grid.emitted; ++j) {
    const float place = (j + 0.5f) / grid.emitted;
    const float rising = std::exp(tension * place), falling = 1 / rising;
    const float* emissions = &grid.emissions[j * grid.stride];
    float* posteriors = &grid.posteriors[j * grid.stride];
    Lanes priors{}, prior_distances{}, prior_squares{}, joints{}, joint_distances{};
    for (size_t i = 0; i < grid.stride; i += kLanes) {
      const Lanes prior = smaller(load(&rising_[i]) * falling, load(&falling_[i]) * rising);
      const Lanes offset = load(&place_[i]) - place, distance = -smaller(offset, -offset);
      const Lanes joint = prior * load(emissions + i);
      store(posteriors + i, joint);
      priors += prior;
      prior_distances += prior * distance;
      prior_squares += prior * distance * distance;
      joints += joint;
      joint_distances += joint * distance;
    }
    const float norm = 1 / sum(priors), null = kNull * grid.null_emissions[j];
    const float total = (1 - kNull) * norm * sum(joints) + null;
    const float scale = (1 - kNull) * norm / total;
    for (size_t i = 0; i < grid.stride; i += kLanes) {
      store(posteriors + i, load(posteriors + i) * scale);
    }
    grid.null_posteriors[j] = null / total;
    const float linked = sum(joints) * scale, mean = sum(prior_distances) * norm;
    counts.add({sum(joint_distances) * scale, linked * mean,
                linked * (sum(prior_squares) * norm - mean * mean)});
  }
}

}  // namespace ape::align
