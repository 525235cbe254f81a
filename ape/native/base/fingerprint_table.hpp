// A hash table in one flat array, so that it can be memory-mapped. A slot holds 32 bits of the key
// and a 32-bit value; with 32 more bits choosing the slot, a false hit has odds near 1e-9.
#pragma once

#include "base/span.hpp"

namespace ape {

class FingerprintTable {
 public:
  FingerprintTable() = default;
  explicit FingerprintTable(Span<uint64_t> slots) : slots_(slots) {
    require(!slots.empty() && slots.size() <= UINT32_MAX, "a hash table has an impossible size");
  }

  static std::vector<uint64_t> with_room_for(size_t keys) {
    return std::vector<uint64_t>(keys + keys / 3 + 2);
  }

  static void set(std::vector<uint64_t>& slots, uint64_t key, uint32_t value) {
    slots[FingerprintTable(slots).locate(key)] = uint64_t{fingerprint(key)} << 32 | value;
  }

  bool find(uint64_t key, uint32_t& value) const {
    const uint64_t slot = slots_[locate(key)];
    value = static_cast<uint32_t>(slot);
    return slot != 0;
  }

  uint32_t value_or_zero(uint64_t key) const { return static_cast<uint32_t>(slots_[locate(key)]); }
  void prefetch(uint64_t key) const { __builtin_prefetch(&slots_[home(key)]); }

 private:
  static uint32_t fingerprint(uint64_t key) { return static_cast<uint32_t>(key) | 1; }
  size_t home(uint64_t key) const { return (key >> 32) * slots_.size() >> 32; }

  // The key's slot or the empty one where it belongs. Ends even in a damaged table with no gap.
  size_t locate(uint64_t key) const {
    size_t at = home(key);
    for (int laps = 0; slots_[at] != 0 && slots_[at] >> 32 != fingerprint(key);) {
      if (++at < slots_.size()) continue;
      at = 0;
      if (++laps == 2) break;
    }
    return at;
  }

  Span<uint64_t> slots_;
};

}  // namespace ape
