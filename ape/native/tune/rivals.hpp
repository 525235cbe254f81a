// Model scores of hypotheses, and the hypotheses that are closest to winning.
// `features` holds one run of values for each feature, with a value for each row.
#pragma once

#include <cmath>
#include <functional>

#include "base/span.hpp"

namespace ape {

// Segment s has rows starts[s] to starts[s + 1].
inline void require_segments(Span<int64_t> starts, size_t rows) {
  const bool rising =
      std::adjacent_find(starts.begin(), starts.end(), std::greater_equal<>()) == starts.end();
  require(rising && !starts.empty() && starts[0] == 0, "each segment needs at least one row");
  require(static_cast<size_t>(starts.back()) == rows && rows <= UINT32_MAX, "wrong number of rows");
}

// Not left to BLAS, whose rounding depends on the processor and the threads.
inline std::vector<float> model_scores(Span<float> features, Span<double> weights) {
  require(!weights.empty() && features.size() % weights.size() == 0, "one weight for each feature");
  const size_t rows = features.size() / weights.size();
  std::vector<float> scores(rows);
  for (size_t feature = 0; feature < weights.size(); ++feature) {
    const float weight = static_cast<float>(weights[feature]);
    if (weight == 0) continue;
    const float* values = features.data() + feature * rows;
    for (size_t row = 0; row < rows; ++row) scores[row] += weight * values[row];
  }
  return scores;
}

// For each segment, its best row and those that the least change of weights would lift above it:
// `count` in all, nearest first. That change is the gap in score over the distance in features,
// each feature being measured in its spread.
inline Ragged nearest_rivals(Span<float> features, Span<int64_t> starts, Span<double> weights,
                             Span<double> spreads, size_t count) {
  const std::vector<float> scores = model_scores(features, weights);
  require_segments(starts, scores.size());
  require(spreads.size() == weights.size(), "one spread for each feature");
  Ragged kept;
  std::vector<float> squares;
  std::vector<std::pair<float, uint32_t>> changes;
  for (size_t segment = 0; segment + 1 < starts.size(); ++segment) {
    const size_t first = starts[segment], size = starts[segment + 1] - first;
    const float* own = &scores[first];
    const size_t best = std::max_element(own, own + size) - own;
    squares.assign(size, 0);
    for (size_t feature = 0; feature < spreads.size(); ++feature) {
      if (spreads[feature] == 0) continue;
      const float* values = &features[feature * scores.size() + first];
      const float scale = static_cast<float>(1 / spreads[feature]), origin = values[best];
      for (size_t k = 0; k < size; ++k) {
        const float difference = (values[k] - origin) * scale;
        squares[k] += difference * difference;
      }
    }
    changes.assign(1, {-1.0f, static_cast<uint32_t>(first + best)});
    for (size_t k = 0; k < size; ++k) {
      // A row with the features of the best one can never overtake it.
      const float change = (own[best] - own[k]) / std::sqrt(squares[k]);
      if (std::isfinite(change)) changes.emplace_back(change, first + k);
    }
    const auto end = changes.begin() + std::min(count, changes.size());
    std::nth_element(changes.begin(), end, changes.end());
    std::sort(changes.begin(), end);
    for (auto change = changes.begin(); change != end; ++change)
      kept.values.push_back(change->second);
    kept.end_row();
  }
  return kept;
}

}  // namespace ape
