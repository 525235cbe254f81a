// Evaluates boosted regression trees, so that applying a model need not import LightGBM.
#pragma once

#include "base/span.hpp"

namespace ape {

// Node k sends a row to children[2k] if its feature is at most values[k], else to children[2k + 1].
// A leaf is its own child, and its value is its prediction.
struct Trees {
  Span<uint32_t> roots, depths, features, children;
  Span<float> values;

  std::vector<float> predict(Span<float> rows, size_t columns) const;
};

}  // namespace ape
