// A flat map from a 64-bit hash to a small index, emptied in constant time and reused.
#pragma once

#include "base/span.hpp"

namespace ape {

class ScratchMap {
 public:
  void clear() {
    used_ = 0;
    if (++generation_ == 0) *this = ScratchMap();
  }

  // The key's index; a new key gets `fresh`.
  int find_or_add(uint64_t key, int fresh) {
    if (2 * used_ >= slots_.size()) grow();
    const size_t mask = slots_.size() - 1;
    for (size_t at = key >> 32 & mask;; at = (at + 1) & mask) {
      Slot& slot = slots_[at];
      if (slot.generation != generation_) {
        slot = {key, generation_, fresh};
        ++used_;
      }
      if (slot.key == key) return slot.index;
    }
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

  void grow() {
    std::vector<Slot> old(std::max<size_t>(64, 2 * slots_.size()));
    old.swap(slots_);
    used_ = 0;
    for (const Slot& slot : old) {
      if (slot.generation == generation_) find_or_add(slot.key, slot.index);
    }
  }

  std::vector<Slot> slots_;
  size_t used_ = 0;
  uint32_t generation_ = 1;
};

}  // namespace ape
