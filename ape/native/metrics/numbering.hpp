// Dense numbers for keys such as the words or n-grams of one reference.
#pragma once

#include "base/scratch_map.hpp"

namespace ape {

// Numbers distinct keys from 1 in order of first sight; 0 means absent.
class Numbering {
 public:
  void clear() { numbers_.clear(); }
  uint32_t find(uint64_t key) const { return numbers_.find(key, 0); }
  uint32_t add(uint64_t key) { return numbers_.find_or_add(key, end()); }
  // One more than the highest number.
  size_t end() const { return numbers_.size() + 1; }

 private:
  ScratchMap numbers_;
};

}  // namespace ape
