// A back-off n-gram model. It is constant; the caller holds the state.
#pragma once

#include <array>
#include <cmath>

#include "base/fingerprint_table.hpp"
#include "base/hash.hpp"
#include "text/suffix_array.hpp"

namespace ape {

constexpr int kMaxOrder = 6;

// A stored value is two costs of 16 bits, -log10 in steps of 1/4096: the n-gram's probability, and
// its back-off weight as a context. A back-off cost of 0 marks an n-gram that nothing follows.
constexpr float kCostsPerLog10 = 4096;
constexpr float kLogPerCost = -2.302585093f / kCostsPerLog10;

// The table at half its size: each cost becomes its square root, in 8 bits. At a probability of 0.1
// that is a step of 0.03 in log10. No probability costs 0, so no used slot becomes empty.
inline std::vector<uint32_t> narrowed(Span<uint64_t> table) {
  auto root = [](uint32_t cost) { return std::min(uint32_t(std::sqrt(float(cost)) + 0.5f), 255u); };
  std::vector<uint32_t> slots(table.size());
  std::transform(table.begin(), table.end(), slots.begin(), [&](uint64_t slot) {
    return slot >> 48 << 16 | root(slot >> 16 & 0xffff) << 8 | root(slot & 0xffff);
  });
  return slots;
}

// The words that can still matter, the latest first.
struct NgramState {
  std::array<Word, kMaxOrder - 1> words{};
  std::array<uint16_t, kMaxOrder - 1> backoffs{};
  uint8_t length = 0;
  uint8_t matched = 0;  // The order of the n-gram that scored the last word; 0 if it is unknown.

  uint64_t hash(uint64_t seed) const { return hash_words({words.data(), length}, seed + length); }
};

class NgramModel {
 public:
  // unigrams[0] is the unknown word, [1] the boundary, [w + 2] word w or 0 if it was never seen.
  // The key of a longer n-gram is the hash of its words from last to first.
  NgramModel(Span<uint32_t> unigrams, Span<uint64_t> table) : unigrams_(unigrams), table_(table) {
    require(unigrams.size() >= 2, "a language model has no unigrams");
  }

  NgramModel(Span<uint32_t> unigrams, Span<uint32_t> narrow_table)
      : unigrams_(unigrams), narrow_table_(narrow_table), is_narrow_(true) {
    require(unigrams.size() >= 2, "a language model has no unigrams");
  }

  NgramState sentence_start() const {
    NgramState state;
    cost(state, kBoundary);
    return state;
  }

  // The cost of the word, with the state moved past it.
  int cost(NgramState& state, Word word) const {
    const size_t index = size_t{Word(word + 1)} + 1;
    uint32_t value = index < unigrams_.size() ? unigrams_[index] : 0;
    const NgramState before = state;
    int matched = 0, probability = unigrams_[0] >> 16;
    state.length = 0;
    if (value != 0) {
      uint64_t keys[kMaxOrder], key = hash_step(1, word);
      for (int k = 0; k < before.length; ++k) {
        keys[k] = key = hash_step(key, before.words[k]);
        is_narrow_ ? narrow_table_.prefetch(key) : table_.prefetch(key);
      }
      do {
        probability = value >> 16;
        if ((value & 0xffff) != 0 && matched < kMaxOrder - 1) {
          state.words[matched] = matched ? before.words[matched - 1] : word;
          state.backoffs[matched] = value & 0xffff;
          state.length = matched + 1;
        }
      } while (++matched <= before.length && find(keys[matched - 1], value));
    }
    state.matched = matched;
    for (int k = std::max(matched - 1, 0); k < before.length; ++k)
      probability += before.backoffs[k];
    return probability;
  }

 private:
  bool find(uint64_t key, uint32_t& value) const {
    if (!is_narrow_) return table_.find(key, value);
    const bool found = narrow_table_.find(key, value);
    value = (value >> 8) * (value >> 8) << 16 | (value & 0xff) * (value & 0xff);
    return found;
  }

  Span<uint32_t> unigrams_;
  FingerprintTable table_;
  BasicFingerprintTable<uint32_t> narrow_table_;
  bool is_narrow_ = false;
};

}  // namespace ape
