#include <cmath>

#include "base/parallel.hpp"
#include "combine/cues.hpp"

namespace ape {
namespace {

constexpr size_t kFolds = 4, kMostSlots = 1 << 21;
constexpr float kRate = 0.025f, kFirstSquare = 1;

// Fills `slots` with the place of each pair in a table whose size is a power of two.
template <class Slot>
void find_slots(Span<uint32_t> row, const Slot* table, size_t size, std::vector<uint32_t>& slots) {
  slots.clear();
  for (size_t name = 0; name < std::min(kEditNames, row.size()); ++name) {
    for (size_t cue = kEditNames; cue < row.size(); ++cue) {
      slots.push_back(hash_step(row[name] * 0x9e3779b97f4a7c15ULL, row[cue]) >> 32 & (size - 1));
      __builtin_prefetch(table + slots.back());
    }
  }
}

struct Learner {
  float weights[kCueOutputs], squares[kCueOutputs];
};

}  // namespace

CueFit fit_cues(RaggedView rows, Span<float> gains, Span<uint32_t> groups, int threads) {
  require(rows.size() == gains.size() && rows.size() == groups.size(), "unequal row counts");
  size_t size = 1024;
  while (size < rows.values.size() && size < kMostSlots) size *= 2;

  CueFit fit{std::vector<float>(size * kCueOutputs), std::vector<float>(rows.size() * kCueOutputs)};
  std::vector<std::vector<Learner>> tables(kFolds);
  parallel_for(kFolds, threads, [&](size_t fold, int) {
    std::vector<Learner>& table = tables[fold];
    table.assign(size, {{0, 0}, {kFirstSquare, kFirstSquare}});
    std::vector<uint32_t> slots;
    auto sums = [&](size_t row) {
      find_slots(rows[row], table.data(), size, slots);
      std::array<float, kCueOutputs> sum{};
      for (uint32_t slot : slots) {
        for (size_t k = 0; k < kCueOutputs; ++k) sum[k] += table[slot].weights[k];
      }
      return sum;
    };
    // One pass of AdaGrad (Duchi et al. 2011); the segments come in random order.
    for (size_t row = 0; row < rows.size(); ++row) {
      if (groups[row] % kFolds == fold) continue;
      const auto sum = sums(row);
      const float errors[] = {(gains[row] > 0) - 1 / (1 + std::exp(-sum[0])),
                              (gains[row] < 0) - 1 / (1 + std::exp(-sum[1]))};
      for (uint32_t slot : slots) {
        Learner& pair = table[slot];
        for (size_t k = 0; k < kCueOutputs; ++k) {
          pair.squares[k] += errors[k] * errors[k];
          pair.weights[k] += kRate * errors[k] / std::sqrt(pair.squares[k]);
        }
      }
    }
    for (size_t row = 0; row < rows.size(); ++row) {
      if (groups[row] % kFolds != fold) continue;
      const auto sum = sums(row);
      std::copy(sum.begin(), sum.end(), &fit.held_out[row * kCueOutputs]);
    }
  });
  for (const auto& table : tables) {
    for (size_t at = 0; at < fit.weights.size(); ++at) {
      fit.weights[at] += table[at / kCueOutputs].weights[at % kCueOutputs] / kFolds;
    }
  }
  return fit;
}

std::vector<float> weigh_cues(Span<float> weights, RaggedView rows) {
  using Pair = std::array<float, kCueOutputs>;
  const size_t size = weights.size() / kCueOutputs;
  require(size > 0 && (size & (size - 1)) == 0, "the cue weights have an impossible size");
  const Pair* table = reinterpret_cast<const Pair*>(weights.data());
  std::vector<float> sums(rows.size() * kCueOutputs);
  std::vector<uint32_t> slots;
  for (size_t row = 0; row < rows.size(); ++row) {
    find_slots(rows[row], table, size, slots);
    for (uint32_t slot : slots) {
      for (size_t k = 0; k < kCueOutputs; ++k) sums[row * kCueOutputs + k] += table[slot][k];
    }
  }
  return sums;
}

}  // namespace ape
