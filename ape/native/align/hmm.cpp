#include "align/hmm.hpp"

#include <algorithm>
#include <cmath>

namespace ape::align {
namespace {

// How much more than a far jump each near one weighs, and the sum of those over a window.
class Kernel {
 public:
  Kernel(const Jumps& jumps, bool mirrored) {
    for (int k = 0; k < kNearJumps; ++k) {
      taps_[k] = Lanes{} + (jumps.near[mirrored ? kNearJumps - 1 - k : k] - jumps.far);
    }
  }

  Lanes around(const float* centre) const {
    Lanes parts[3] = {};  // Three chains of additions keep the processor busy.
    for (int k = 0; k < kNearJumps; ++k) parts[k % 3] += taps_[k] * load(centre + k - kReach);
    return parts[0] + parts[1] + parts[2];
  }

 private:
  Lanes taps_[kNearJumps];
};

// The jumps from a column that land on a word or on the end are those in [first, last].
struct NearJumps {
  int first, last, far_count;

  NearJumps(size_t column, size_t given)
      : first(std::max<int>(0, kReach + 1 - static_cast<int>(column))),
        last(std::min<int>(kNearJumps - 1, kReach + given + 1 - column)),
        far_count(static_cast<int>(given) - (last - first)) {}
};

}  // namespace

Jumps Jumps::initial() {
  Jumps jumps{{}, 0.01f};
  for (int d = -kReach; d <= kReach; ++d) {
    jumps.near[d + kReach] = jumps.far + std::pow(0.4f, std::abs(d - 1));
  }
  return jumps;
}

void JumpCounts::add(const JumpCounts& other) {
  for (int k = 0; k <= kNearJumps; ++k) {
    taken[k] += other.taken[k];
    offered[k] += other.offered[k];
  }
}

// weight = taken / offered is the minorise-maximise update for weights that are normalised over a
// different set of jumps at each position. The initial weights count as a few observations.
Jumps JumpCounts::estimate() const {
  constexpr double kPrior = 10;
  Jumps jumps = Jumps::initial();
  auto update = [&](float& weight, int k) {
    weight = (std::max(taken[k], 0.0) + kPrior * weight) / (offered[k] + kPrior);
  };
  update(jumps.far, kNearJumps);
  for (int k = 0; k < kNearJumps; ++k) {
    update(jumps.near[k], k);
    jumps.near[k] = std::max(jumps.near[k], jumps.far);
  }
  return jumps;
}

void HiddenMarkovModel::infer(const Jumps& jumps, Grid& grid, JumpCounts* counts) {
  grid.emission(grid.given, grid.emitted) = 1;
  inverse_norms_.assign(grid.stride, 0);
  for (size_t column = 0; column <= grid.given; ++column) {
    const NearJumps open(column, grid.given);
    float norm = open.far_count * jumps.far;
    for (int k = open.first; k <= open.last; ++k) norm += jumps.near[k];
    inverse_norms_[column] = 1 / norm;
  }
  padded_.assign(grid.stride + 2 * kReach, 0);
  forward(jumps, grid);
  backward(jumps, grid, counts);
}

// A word's state and the null state at its position have the same future, so one mass serves both.
// Leaves in the posteriors the mass that arrives at each word, before it emits.
void HiddenMarkovModel::forward(const Jumps& jumps, Grid& grid) {
  const size_t stride = grid.stride;
  const Kernel kernel(jumps, true);
  float* window = &padded_[kReach];
  leaving_.resize(grid.emissions.size());
  inverse_scales_.resize(grid.emitted + 1);
  masses_.assign(stride, 0);
  masses_[0] = 1;
  float* masses = masses_.data();
  float inverse_scale = 1;
  for (size_t j = 0; j <= grid.emitted; ++j) {
    const float* emissions = &grid.emissions[j * stride];
    float *arriving = &grid.posteriors[j * stride], *leaving = &leaving_[j * stride];
    Lanes all{}, total{};
    for (size_t i = 0; i < stride; i += kLanes) {
      const Lanes share = load(masses + i) * load(&inverse_norms_[i]) * inverse_scale;
      store(window + i, share);
      store(leaving + i, share);
      all += share;
    }
    const float far = jumps.far * sum(all);
    const float stay = kNull / (1 - kNull) * grid.null_emissions[j] * inverse_scale;
    for (size_t i = 0; i < stride; i += kLanes) {
      const Lanes arrival = kernel.around(window + i) + far;
      const Lanes mass = arrival * load(emissions + i) + load(masses + i) * stay;
      store(arriving + i, arrival);
      store(masses + i, mass);
      total += mass;
    }
    // The start is never entered again, so its mass would dwindle into slow denormal numbers.
    if (masses[0] < 1e-15f * sum(total)) masses[0] = 0;
    inverse_scales_[j] = inverse_scale = 1 / sum(total);
  }
}

void HiddenMarkovModel::backward(const Jumps& jumps, Grid& grid, JumpCounts* counts) {
  const size_t stride = grid.stride;
  const Kernel kernel(jumps, false);
  float* window = &padded_[kReach];
  masses_.assign(stride, 1);
  departures_.assign(stride, 0);
  float *futures = masses_.data(), *departures = departures_.data();
  Lanes near_taken[kNearJumps] = {};
  for (size_t j = grid.emitted + 1; j-- > 0;) {
    const float *emissions = &grid.emissions[j * stride], *leaving = &leaving_[j * stride];
    float* posteriors = &grid.posteriors[j * stride];
    const float inverse_scale = inverse_scales_[j];
    Lanes all{}, linked{};
    for (size_t i = 0; i < stride; i += kLanes) {
      const Lanes entry = load(emissions + i) * load(futures + i) * inverse_scale;
      const Lanes posterior = entry * load(posteriors + i);
      store(window + i, entry);
      store(posteriors + i, posterior);
      all += entry;
      linked += posterior;
    }
    grid.null_posteriors[j] = std::max(0.0f, 1 - sum(linked));
    const float far = jumps.far * sum(all);
    const float stay = kNull / (1 - kNull) * grid.null_emissions[j] * inverse_scale;
    for (size_t i = 0; i < stride; i += kLanes) {
      const Lanes onward = kernel.around(window + i) + far;
      store(futures + i, onward * load(&inverse_norms_[i]) + load(futures + i) * stay);
      if (!counts) continue;
      const Lanes share = load(leaving + i);
      store(departures + i, load(departures + i) + share * onward);
      for (int k = 0; k < kNearJumps; ++k) near_taken[k] += share * load(window + i + k - kReach);
    }
  }
  if (!counts) return;
  for (size_t column = 0; column <= grid.given; ++column) {
    const NearJumps open(column, grid.given);
    const double offer = departures[column] * inverse_norms_[column];
    for (int k = open.first; k <= open.last; ++k) counts->offered[k] += offer;
    counts->offered[kNearJumps] += offer * open.far_count;
    counts->taken[kNearJumps] += departures[column];
  }
  for (int k = 0; k < kNearJumps; ++k) {
    const double taken = jumps.near[k] * sum(near_taken[k]);
    counts->taken[k] += taken;
    counts->taken[kNearJumps] -= taken;
  }
}

}  // namespace ape::align
