// A hash table in one flat array, so that it can be memory-mapped. One half of a slot holds bits of
// the key, and the other the value. Further bits choose the slot, so a false hit has odds near 1e-9
// with slots of 64 bits, and near 1e-4 with slots of 32.
#pragma once

#include "base/span.hpp"

namespace ape {

template <class Slot>
class BasicFingerprintTable {
 public:
  BasicFingerprintTable() = default;
  explicit BasicFingerprintTable(Span<Slot> slots) : slots_(slots) {
    require(!slots.empty() && slots.size() <= UINT32_MAX, "a hash table has an impossible size");
  }

  static std::vector<Slot> with_room_for(size_t keys) {
    return std::vector<Slot>(keys + keys / 3 + 2);
  }

  static void set(std::vector<Slot>& slots, uint64_t key, uint32_t value) {
    slots[BasicFingerprintTable(slots).locate(key)] = fingerprint(key) << kHalf | value;
  }

  bool find(uint64_t key, uint32_t& value) const {
    const Slot slot = slots_[locate(key)];
    value = slot & kValue;
    return slot != 0;
  }

  uint32_t value_or_zero(uint64_t key) const { return slots_[locate(key)] & kValue; }
  void prefetch(uint64_t key) const { __builtin_prefetch(&slots_[home(key)]); }

 private:
  static constexpr int kHalf = 4 * sizeof(Slot);
  static constexpr Slot kValue = (Slot{1} << kHalf) - 1;

  static Slot fingerprint(uint64_t key) { return (static_cast<uint32_t>(key) | 1) >> (32 - kHalf); }
  size_t home(uint64_t key) const { return (key >> 32) * slots_.size() >> 32; }

  // The key's slot or the empty one where it belongs. Ends even in a damaged table with no gap.
  size_t locate(uint64_t key) const {
    size_t at = home(key);
    for (int laps = 0; slots_[at] != 0 && slots_[at] >> kHalf != fingerprint(key);) {
      if (++at < slots_.size()) continue;
      at = 0;
      if (++laps == 2) break;
    }
    return at;
  }

  Span<Slot> slots_;
};

using FingerprintTable = BasicFingerprintTable<uint64_t>;

}  // namespace ape
