#include <cmath>

#include "base/large_table.hpp"
#include "base/parallel.hpp"
#include "gate/cues.hpp"

namespace ape {
namespace {

constexpr size_t kFolds = 3, kPasses = 2;
// The table grows with the number of cues, and only very many pay for the largest.
constexpr size_t kUsualSlots = 1 << 21, kManyCues = 1 << 24;
constexpr float kRate = 0.02f, kFirstSquare = 1;
// Stored weights are whole multiples of this.
constexpr float kWeightStep = 1.0f / 8192;

// Fit 0 learns from all rows, and fit k + 1 from all but fold k. The time goes into fetching slots,
// so the fits share theirs and learn side by side.
using Fits = std::array<float, kFolds + 1>;

// One output of every fit, by AdaGrad (Duchi et al. 2011).
class Learner {
 public:
  explicit Learner(size_t size) : table_(size, first_slot()) {}

  // Calls visit(row number) for each in turn, while the slots of the next are being fetched.
  template <class Visit>
  void for_each(const std::vector<Span<uint32_t>>& rows, Span<uint32_t> order, Visit visit) {
    for (size_t k = 0; k <= order.size(); ++k) {
      if (k + 2 < order.size()) __builtin_prefetch(&rows[order[k + 2]]);
      if (k + 1 < order.size()) {
        const Span<uint32_t> later = rows[order[k + 1]];
        for (size_t at = 0; at < later.size(); at += 16) __builtin_prefetch(&later[at]);
      }
      slots_.swap(next_slots_);
      find_slots(k < order.size() ? rows[order[k]] : Span<uint32_t>(), table_.size(), next_slots_);
      fetched_ = 0;
      if (k > 0) visit(order[k - 1]);
      while (fetched_ < next_slots_.size()) fetch_one();
    }
  }

  std::array<Fits, kEditNames> scores() {
    std::array<Fits, kEditNames> sums{};
    const size_t cues = slots_.size() / kEditNames;
    for (size_t name = 0; name < kEditNames; ++name) {
      Fits sum{};
      for (size_t at = name * cues; at < (name + 1) * cues; ++at) {
        const Fits weights = table_[slots_[at]].weights;
        for (size_t fit = 0; fit < sum.size(); ++fit) sum[fit] += weights[fit];
      }
      sums[name] = sum;
    }
    return sums;
  }

  void learn(bool outcome, size_t fold) {
    const auto parts = scores();
    Fits squared, step;
    for (size_t fit = 0; fit < step.size(); ++fit) {
      float sum = 0;
      for (const Fits& part : parts) sum += part[fit];
      const float error = fit == fold + 1 ? 0 : outcome - 1 / (1 + std::exp(-sum));
      squared[fit] = error * error, step[fit] = kRate * error;
    }
    for (uint32_t at : slots_) {
      fetch_one();
      Slot slot = table_[at];
      for (size_t fit = 0; fit < step.size(); ++fit) {
        slot.squares[fit] += squared[fit];
        slot.weights[fit] += step[fit] / std::sqrt(slot.squares[fit]);
      }
      table_[at] = slot;
    }
  }

  int16_t stored(size_t slot) const {
    return std::lround(
        std::clamp<float>(table_[slot].weights[0] / kWeightStep, -INT16_MAX, INT16_MAX));
  }

 private:
  struct Slot {
    Fits weights, squares;
  };
  static Slot first_slot() {
    Slot slot{};
    slot.squares.fill(kFirstSquare);
    return slot;
  }

  void fetch_one() {
    if (fetched_ < next_slots_.size()) __builtin_prefetch(&table_[next_slots_[fetched_++]]);
  }

  LargeTable<Slot> table_;
  std::vector<uint32_t> slots_, next_slots_;
  size_t fetched_ = 0;
};

}  // namespace

CueFit fit_cues(const std::vector<RaggedView>& parts, Span<float> gains, Span<uint32_t> groups,
                int threads) {
  std::vector<Span<uint32_t>> rows;
  size_t cues = 0, size = 1024;
  for (RaggedView part : parts) {
    for (size_t row = 0; row < part.size(); ++row) rows.push_back(part[row]);
    cues += part.values.size();
  }
  require(rows.size() == gains.size() && rows.size() == groups.size(), "unequal row counts");
  while (size < cues && size < (cues < kManyCues ? 1 : 2) * kUsualSlots) size *= 2;
  std::vector<uint32_t> shuffled(rows.size()), in_order(rows.size());
  for (size_t row = 0; row < shuffled.size(); ++row) {
    in_order[row] = shuffled[row] = row;
    std::swap(shuffled[row], shuffled[hash_step(1, row) % (row + 1)]);
  }

  CueFit fit{std::vector<int16_t>(size * kCueOutputs),
             std::vector<float>(rows.size() * kCueScores)};
  parallel_for(kCueOutputs, threads, [&](size_t output, int) {
    Learner learner(size);
    for (size_t pass = 0; pass < kPasses; ++pass) {
      learner.for_each(rows, shuffled, [&](uint32_t row) {
        learner.learn(output ? gains[row] < 0 : gains[row] > 0, groups[row] % kFolds);
      });
    }
    for (size_t slot = 0; slot < size; ++slot)
      fit.weights[slot * kCueOutputs + output] = learner.stored(slot);
    learner.for_each(rows, in_order, [&](uint32_t row) {
      const auto scores = learner.scores();
      for (size_t name = 0; name < kEditNames; ++name) {
        fit.held_out[row * kCueScores + name * kCueOutputs + output] =
            scores[name][groups[row] % kFolds + 1];
      }
    });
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
    find_slots(rows[row], size, slots);
    for (uint32_t slot : slots) __builtin_prefetch(table + slot);
    const size_t cues = slots.size() / kEditNames;
    for (size_t name = 0; name < kEditNames; ++name) {
      int64_t steps[kCueOutputs] = {};
      for (size_t at = name * cues; at < (name + 1) * cues; ++at) {
        for (size_t k = 0; k < kCueOutputs; ++k) steps[k] += table[slots[at]][k];
      }
      for (int64_t sum : steps) scores.push_back(sum * kWeightStep);
    }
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
