#include "adapt/cue_learner.hpp"

#include <cmath>

namespace ape {
namespace {

// A table of 16 times the size learns no better from 5,000 pairs.
constexpr size_t kSlots = 1 << 18;
constexpr float kRate = 0.02f, kWeightParts = 1 << 16;
constexpr float kFirstSquare = CueLearner::kErrorParts * CueLearner::kErrorParts;

// Sums wrap around rather than overflow, whatever a damaged journal holds.
void move(int32_t& weight, int error, uint32_t squares, int sign) {
  const int32_t step = kRate * kWeightParts * error / std::sqrt(kFirstSquare + squares);
  weight = uint32_t(weight) + uint32_t(sign * step);
}

}  // namespace

// The journal keeps an edit's names but not its new words, so the cues must do without those.
std::vector<uint32_t> CueLearner::slots(const Segment& segment, int begin, int end,
                                        const EditNames& names) const {
  require(0 <= begin && begin <= end && end <= segment.size(), "an edit is out of range");
  Ragged row;
  add_cues(Proposal{begin, end, {}}, names, segment, row);
  std::vector<uint32_t> found;
  find_slots(row.values, table_.data(), table_.size(), found);
  return found;
}

std::array<float, kCueOutputs> CueLearner::log_odds(const Segment& segment, int begin, int end,
                                                    const EditNames& names) const {
  if (table_.empty()) return {};
  int64_t sums[kCueOutputs] = {};
  for (uint32_t slot : slots(segment, begin, end, names)) {
    for (size_t k = 0; k < kCueOutputs; ++k) sums[k] += table_[slot].weights[k];
  }
  return {sums[0] / kWeightParts, sums[1] / kWeightParts};
}

void CueLearner::learn(const Segment& segment, Span<CueStep> steps) {
  if (!steps.empty()) table_.resize(kSlots);
  for (const CueStep& step : steps) {
    for (uint32_t slot : slots(segment, step.begin, step.end, step.names)) {
      for (size_t k = 0; k < kCueOutputs; ++k) {
        table_[slot].squares[k] += step.errors[k] * step.errors[k];
        move(table_[slot].weights[k], step.errors[k], table_[slot].squares[k], 1);
      }
    }
  }
}

void CueLearner::unlearn(const Segment& segment, Span<CueStep> steps) {
  require(steps.empty() || !table_.empty(), "nothing was learnt");
  for (size_t number = steps.size(); number-- > 0;) {
    const CueStep& step = steps[number];
    for (uint32_t slot : slots(segment, step.begin, step.end, step.names)) {
      for (size_t k = 0; k < kCueOutputs; ++k) {
        move(table_[slot].weights[k], step.errors[k], table_[slot].squares[k], -1);
        table_[slot].squares[k] -= step.errors[k] * step.errors[k];
      }
    }
  }
}

}  // namespace ape
