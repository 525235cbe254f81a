// Och's exact line search (2003). Along a line in weight space each hypothesis scores
// intercept + step * slope, so a segment's best one changes only at the corners of the upper
// envelope of these lines.
#pragma once

#include <numeric>

#include "tune/rivals.hpp"

namespace ape {

// At `step` the best hypothesis of some segment changes from one row to another.
struct Corner {
  double step;
  uint32_t from, to;
};

class Envelopes {
 public:
  Envelopes(Span<float> intercepts, Span<float> slopes, double limit)
      : intercepts_(intercepts), slopes_(slopes), limit_(limit) {}

  // Adds the corners of these rows between -limit and limit. Returns the best row at -limit.
  uint32_t add_segment(uint32_t first, uint32_t end) {
    uint32_t left = first, middle = first, right = first;
    double at_left = score(first, -limit_), at_middle = intercepts_[first];
    double at_right = score(first, limit_);
    for (uint32_t row = first + 1; row < end; ++row) {
      const double intercept = intercepts_[row], rise = limit_ * slopes_[row];
      if (intercept - rise > at_left) at_left = intercept - rise, left = row;
      if (intercept > at_middle) at_middle = intercept, middle = row;
      if (intercept + rise > at_right) at_right = intercept + rise, right = row;
    }
    if (left == middle && middle == right) return left;
    const size_t count = end - first;
    make_room(count);
    std::iota(rivals_.begin(), rivals_.begin() + count, first);
    find_corners(left, middle, 0, count);
    find_corners(middle, right, 0, count);
    return left;
  }

  std::vector<Corner> sorted_corners() {
    std::sort(corners_.begin(), corners_.end(),
              [](const Corner& a, const Corner& b) { return a.step < b.step; });
    return std::move(corners_);
  }

 private:
  double score(uint32_t row, double step) const { return intercepts_[row] + step * slopes_[row]; }

  void make_room(size_t size) {
    if (rivals_.size() < size) rivals_.resize(2 * size);
  }

  // Quickhull, which needs no sorting. A line that joins the envelope between two of its members
  // must be above them where they cross. rivals_[first:end] holds every line that still might.
  void find_corners(uint32_t left, uint32_t right, size_t first, size_t end) {
    if (left == right) return;
    const double faster = double{slopes_[right]} - slopes_[left];
    const double ahead = double{intercepts_[left]} - intercepts_[right];
    const double step = faster > 0 ? std::clamp(ahead / faster, -limit_, limit_) : 0;
    const double level = std::max(score(left, step), score(right, step));
    make_room(2 * end - first);
    size_t above = end;
    for (size_t k = first; k < end; ++k) {
      const uint32_t row = rivals_[above] = rivals_[k];
      above += score(row, step) > level;
    }
    if (above == end) return corners_.push_back({step, left, right});
    auto lower = [&](uint32_t a, uint32_t b) { return score(a, step) < score(b, step); };
    const uint32_t top = *std::max_element(&rivals_[end], rivals_.data() + above, lower);
    find_corners(left, top, end, above);
    find_corners(top, right, end, above);
  }

  Span<float> intercepts_, slopes_;
  double limit_;
  std::vector<uint32_t> rivals_;
  std::vector<Corner> corners_;
};

// Interval k runs from bounds[k] to bounds[k + 1]. Row k of totals sums the statistics of the
// hypotheses that are best in it.
struct Intervals {
  std::vector<double> bounds;
  std::vector<int32_t> totals;
};

// Each row has `columns` statistics.
inline Intervals line_search(Span<float> intercepts, Span<float> slopes, Span<int64_t> starts,
                             Span<int32_t> statistics, size_t columns, double limit) {
  const size_t rows = intercepts.size();
  require(slopes.size() == rows && columns > 0 && statistics.size() == rows * columns,
          "each row needs an intercept, a slope and statistics");
  require_segments(starts, rows);
  require(limit > 0, "the limit must be positive");

  Envelopes envelopes(intercepts, slopes, limit);
  Intervals intervals{{-limit}, std::vector<int32_t>(columns)};
  for (size_t segment = 0; segment + 1 < starts.size(); ++segment) {
    const size_t row = envelopes.add_segment(starts[segment], starts[segment + 1]);
    for (size_t c = 0; c < columns; ++c) intervals.totals[c] += statistics[row * columns + c];
  }
  const std::vector<Corner> corners = envelopes.sorted_corners();
  intervals.totals.resize((corners.size() + 1) * columns);
  int32_t* total = intervals.totals.data();
  for (const Corner& corner : corners) {
    if (corner.step > intervals.bounds.back()) {
      intervals.bounds.push_back(corner.step);
      total = std::copy_n(total, columns, total + columns) - columns;
    }
    const int32_t *to = &statistics[corner.to * columns],
                  *from = &statistics[corner.from * columns];
    for (size_t c = 0; c < columns; ++c) total[c] += to[c] - from[c];
  }
  intervals.totals.resize(intervals.bounds.size() * columns);
  intervals.bounds.push_back(limit);
  return intervals;
}

}  // namespace ape
