#include <cmath>

#include "base/parallel.hpp"
#include "gate/cues.hpp"

namespace ape {
namespace {

constexpr size_t kFolds = 5, kPasses = 2, kMostSlots = 1 << 23;
constexpr float kRate = 0.02f, kFirstSquare = 1;
// Stored weights are whole multiples of this.
constexpr float kWeightStep = 1.0f / 8192;

template <class Sum, class Weight>
std::array<Sum, kCueScores> sum_by_name(const std::vector<uint32_t>& slots, Weight weight) {
  std::array<Sum, kCueScores> sums{};
  const size_t cues = slots.size() / kEditNames;
  for (size_t name = 0; name < kEditNames; ++name) {
    for (size_t at = name * cues; at < (name + 1) * cues; ++at) {
      for (size_t k = 0; k < kCueOutputs; ++k) sums[name * kCueOutputs + k] += weight(slots[at], k);
    }
  }
  return sums;
}

// AdaGrad (Duchi et al. 2011).
class Learner {
 public:
  explicit Learner(size_t size) : table_(size, {{0, 0}, {kFirstSquare, kFirstSquare}}) {}

  std::array<float, kCueScores> scores(Span<uint32_t> row) {
    find_slots(row, table_.data(), table_.size(), slots_);
    return sum_by_name<float>(slots_,
                              [&](uint32_t slot, size_t k) { return table_[slot].weights[k]; });
  }

  void learn(Span<uint32_t> row, float gain) {
    const auto parts = scores(row);
    float sum[kCueOutputs] = {};
    for (size_t at = 0; at < kCueScores; ++at) sum[at % kCueOutputs] += parts[at];
    const float errors[] = {(gain > 0) - 1 / (1 + std::exp(-sum[0])),
                            (gain < 0) - 1 / (1 + std::exp(-sum[1]))};
    for (uint32_t slot : slots_) {
      Pair& pair = table_[slot];
      for (size_t k = 0; k < kCueOutputs; ++k) {
        pair.squares[k] += errors[k] * errors[k];
        pair.weights[k] += kRate * errors[k] / std::sqrt(pair.squares[k]);
      }
    }
  }

  std::vector<int16_t> stored() const {
    std::vector<int16_t> steps;
    steps.reserve(table_.size() * kCueOutputs);
    for (const Pair& pair : table_) {
      for (float weight : pair.weights)
        steps.push_back(
            std::lround(std::clamp<float>(weight / kWeightStep, -INT16_MAX, INT16_MAX)));
    }
    return steps;
  }

 private:
  struct Pair {
    float weights[kCueOutputs], squares[kCueOutputs];
  };
  std::vector<Pair> table_;
  std::vector<uint32_t> slots_;
};

}  // namespace

CueFit fit_cues(RaggedView rows, Span<float> gains, Span<uint32_t> groups, int threads) {
  require(rows.size() == gains.size() && rows.size() == groups.size(), "unequal row counts");
  size_t size = 1024;
  while (size < rows.values.size() && size < kMostSlots) size *= 2;
  std::vector<uint32_t> shuffled(rows.size());
  for (size_t row = 0; row < shuffled.size(); ++row) {
    shuffled[row] = row;
    std::swap(shuffled[row], shuffled[hash_step(1, row) % (row + 1)]);
  }

  CueFit fit{{}, std::vector<float>(rows.size() * kCueScores)};
  // Fit 0 leaves nothing out. A mean of the others would vary less than the held-out scores do.
  parallel_for(kFolds + 1, threads, [&](size_t number, int) {
    auto is_held_out = [&](size_t row) { return groups[row] % kFolds + 1 == number; };
    Learner learner(size);
    for (size_t pass = 0; pass < kPasses; ++pass) {
      for (uint32_t row : shuffled) {
        if (!is_held_out(row)) learner.learn(rows[row], gains[row]);
      }
    }
    if (number == 0) fit.weights = learner.stored();
    for (size_t row = 0; row < rows.size(); ++row) {
      if (!is_held_out(row)) continue;
      const auto scores = learner.scores(rows[row]);
      std::copy(scores.begin(), scores.end(), &fit.held_out[row * kCueScores]);
    }
  });
  return fit;
}

std::vector<float> weigh_cues(Span<int16_t> weights, RaggedView rows) {
  using Pair = std::array<int16_t, kCueOutputs>;
  const size_t size = weights.size() / kCueOutputs;
  require(size > 0 && (size & (size - 1)) == 0, "the cue weights have an impossible size");
  const Pair* table = reinterpret_cast<const Pair*>(weights.data());
  std::vector<float> scores;
  std::vector<uint32_t> slots;
  for (size_t row = 0; row < rows.size(); ++row) {
    find_slots(rows[row], table, size, slots);
    auto weight = [&](uint32_t slot, size_t k) { return table[slot][k]; };
    for (int64_t steps : sum_by_name<int64_t>(slots, weight)) scores.push_back(steps * kWeightStep);
  }
  return scores;
}

std::vector<float> compare_with_rivals(Span<int32_t> places, RaggedView rows, Span<float> scores) {
  require(places.size() == 3 * rows.size() && scores.size() == rows.size(), "unequal row counts");
  std::vector<float> columns;
  auto name = [&](size_t row) { return rows[row].empty() ? 0 : rows[row][0]; };
  for (size_t row = 0, first = 0; row < rows.size(); ++row) {
    if (places[3 * row] != places[3 * first]) first = row;
    float overlapping = -2, touching = -2, near = -2, far = -2, alike = -2;
    for (size_t other = first; other < rows.size() && places[3 * other] == places[3 * row];
         ++other) {
      if (other == row) continue;
      const int gap = std::max(places[3 * row + 1] - places[3 * other + 2],
                               places[3 * other + 1] - places[3 * row + 2]);
      float& best = gap < 0 ? overlapping : gap == 0 ? touching : gap < 4 ? near : far;
      best = std::max(best, scores[other]);
      if (gap > 0 && name(other) == name(row)) alike = std::max(alike, scores[other]);
    }
    columns.insert(columns.end(), {overlapping - scores[row], touching - scores[row], near, far,
                                   alike - scores[row]});
  }
  return columns;
}

}  // namespace ape
