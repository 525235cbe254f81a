// A flat map from a 64-bit hash to a value. A key that was never set has the default value.
#pragma once

#include "base/span.hpp"

namespace ape {

template <class Value>
class GrowingMap {
 public:
  Value get(uint64_t key) const { return slots_[place(key | 1)].value; }

  // Valid until the next call.
  Value& operator[](uint64_t key) {
    if (4 * used_ >= 3 * slots_.size()) grow();
    Slot& slot = slots_[place(key | 1)];
    used_ += slot.key == 0;
    slot.key = key | 1;
    return slot.value;
  }

 private:
  struct Slot {
    uint64_t key = 0;  // Odd if the slot is used.
    Value value{};
  };

  size_t place(uint64_t key) const {
    const size_t mask = slots_.size() - 1;
    size_t at = key >> 32 & mask;
    while (slots_[at].key != key && slots_[at].key != 0) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.key != 0) slots_[place(slot.key)] = slot;
    }
  }

  std::vector<Slot> slots_{64};
  size_t used_ = 0;
};

}  // namespace ape
