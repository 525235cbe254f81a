// The latest results of a pure function, shared between threads without locks. A slot holds its
// value, and its key mixed with that, so one that two threads wrote at once matches no key.
#pragma once

#include <atomic>
#include <memory>

#include "base/span.hpp"

namespace ape {

class RecentResults {
 public:
  explicit RecentResults(size_t slots) : size_(slots + 1), slots_(new Slot[size_]()) {}

  // `key` is a hash.
  template <class Compute>
  uint64_t get(uint64_t key, Compute compute) const {
    Slot& slot = slots_[(key >> 32) * size_ >> 32];
    uint64_t value = slot.value.load(std::memory_order_relaxed);
    if ((slot.check.load(std::memory_order_relaxed) ^ value) == key) return value;
    value = compute();
    slot.value.store(value, std::memory_order_relaxed);
    slot.check.store(key ^ value, std::memory_order_relaxed);
    return value;
  }

 private:
  struct Slot {
    std::atomic<uint64_t> check, value;
  };

  size_t size_;
  std::unique_ptr<Slot[]> slots_;
};

}  // namespace ape
