// Dense numbers for a bounded set of keys, such as the words or n-grams of one reference.
#pragma once

#include "base/span.hpp"

namespace ape {

// Numbers distinct keys from 1 in order of first sight; 0 means absent.
class Numbering {
 public:
  // Forgets every key and makes room for this many.
  void reset(size_t capacity) {
    int bits = 4;
    while ((size_t{1} << bits) < 3 * capacity) ++bits;
    shift_ = 64 - bits;
    slots_.assign(size_t{1} << bits, 0);
    keys_.assign(1, 0);
  }

  uint32_t find(uint64_t key) const { return slots_[slot_of(key)]; }

  uint32_t add(uint64_t key) {
    uint32_t& number = slots_[slot_of(key)];
    if (number == 0) {
      number = static_cast<uint32_t>(keys_.size());
      keys_.push_back(key);
    }
    return number;
  }

  // One more than the highest number.
  size_t end() const { return keys_.size(); }

 private:
  size_t slot_of(uint64_t key) const {
    size_t slot = (key * 0x9e3779b97f4a7c15ULL) >> shift_;
    while (slots_[slot] != 0 && keys_[slots_[slot]] != key) slot = (slot + 1) & (slots_.size() - 1);
    return slot;
  }

  int shift_ = 60;
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(16);
  std::vector<uint64_t> keys_{0};
};

}  // namespace ape
