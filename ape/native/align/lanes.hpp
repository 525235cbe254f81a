// Four floats at a time. The width is fixed so that sums round alike on every processor.
#pragma once

#include <cstddef>
#include <cstring>

namespace ape::align {

constexpr size_t kLanes = 4;
using Lanes = float __attribute__((vector_size(kLanes * sizeof(float))));

inline Lanes load(const float* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

inline void store(float* to, Lanes lanes) { std::memcpy(to, &lanes, sizeof lanes); }
inline float sum(Lanes lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }
inline Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
inline size_t whole_lanes(size_t count) { return (count + kLanes - 1) / kLanes * kLanes; }

}  // namespace ape::align
