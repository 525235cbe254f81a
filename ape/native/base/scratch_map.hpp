// A flat map from any 64-bit key to a small index, emptied in constant time and reused.
#pragma once

#include "base/span.hpp"

namespace ape {

class ScratchMap {
 public:
  void clear() {
    used_ = 0;
    if (++generation_ == 0) *this = ScratchMap();
  }

  size_t size() const { return used_; }

  int find(uint64_t key, int absent) const {
    const Slot& slot = slots_[locate(key)];
    return slot.generation == generation_ ? slot.index : absent;
  }

  // The key's index; a new key gets `fresh`.
  int find_or_add(uint64_t key, int fresh) {
    if (2 * used_ >= slots_.size()) grow();
    Slot& slot = slots_[locate(key)];
    if (slot.generation != generation_) {
      slot = {key, generation_, fresh};
      ++used_;
    }
    return slot.index;
  }

  // True the first time a key is given.
  bool is_new(uint64_t key) {
    const size_t before = used_;
    find_or_add(key, 0);
    return used_ > before;
  }

 private:
  struct Slot {
    uint64_t key = 0;
    uint32_t generation = 0;
    int index = 0;
  };

  // The key's slot, or the free one where it belongs.
  size_t locate(uint64_t key) const {
    size_t at = key * 0x9e3779b97f4a7c15ULL >> shift_;
    while (slots_[at].generation == generation_ && slots_[at].key != key) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return at;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    --shift_;
    for (const Slot& slot : old) {
      if (slot.generation == generation_) slots_[locate(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_ = std::vector<Slot>(1 << 6);
  int shift_ = 64 - 6;
  size_t used_ = 0;
  uint32_t generation_ = 1;
};

}  // namespace ape
