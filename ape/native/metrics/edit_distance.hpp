// Two ways to the Levenshtein distance and script that TER needs. Both take words numbered by the
// reference (0 for a word it lacks) and break ties alike: pair, then extra, then missing.
#pragma once

#include <cmath>

#include "base/span.hpp"

namespace ape {

// A pair is a match or a substitution. An extra word stands only in the hypothesis.
enum class EditStep : uint8_t { pair, extra, missing };

// The exact distance, a whole row of the matrix at a time (Myers 1999, in Hyyrö's form of 2001).
// The reference has from one word up to as many as Bits has bits.
template <class Bits>
class BitParallelDistance {
 public:
  void set_reference(Words reference) {
    positions_.assign(reference.size() + 1, 0);
    Bits bit = 1;
    for (Word word : reference) {
      positions_[word] |= last_ = bit;
      bit <<= 1;
    }
    if (rows_.empty()) rows_.resize(1);
    rows_[0] = {~Bits{0}, 0, 0, 0, static_cast<int>(reference.size())};
  }

  // Keeps the matrix. The first `known` words are those of the previous call.
  int fill(Words hypothesis, size_t known) {
    if (rows_.size() <= hypothesis.size()) rows_.resize(hypothesis.size() + 1);
    Row row = rows_[known];
    for (size_t i = known; i < hypothesis.size(); ++i)
      rows_[i + 1] = row = next(row, hypothesis[i]);
    return row.distance;
  }

  // The distance that the filled hypothesis would have after std::rotate(first, middle, last).
  int rotated(Words hypothesis, size_t first, size_t middle, size_t last) const {
    Row row = rows_[first];
    for (size_t i = middle; i < last; ++i) row = next(row, hypothesis[i]);
    for (size_t i = first; i < middle; ++i) row = next(row, hypothesis[i]);
    for (size_t i = last; i < hypothesis.size(); ++i) row = next(row, hypothesis[i]);
    return row.distance;
  }

  // The last step of the best script for i and j words, both positive.
  EditStep step(int i, int j, bool equal) const {
    if (equal) return EditStep::pair;
    const Bits bit = Bits{1} << (j - 1);
    if (!(rows_[i].same_as_diagonal & bit)) return EditStep::pair;
    return rows_[i].more_than_above & bit ? EditStep::extra : EditStep::missing;
  }

 private:
  // Bit j - 1 compares cell j of the row with a neighbour; they differ by at most one.
  struct Row {
    Bits more_than_left, less_than_left, same_as_diagonal, more_than_above;
    int distance;
  };

  Row next(const Row& row, Word word) const {
    const Bits equal = positions_[word], more = row.more_than_left, less = row.less_than_left;
    const Bits same = (((equal & more) + more) ^ more) | equal | less;
    const Bits grew = less | ~(same | more), fell = more & same;
    const Bits grew_left = grew << 1 | 1;
    return {fell << 1 | ~(same | grew_left), grew_left & same, same, grew,
            row.distance + ((grew & last_) != 0) - ((fell & last_) != 0)};
  }

  std::vector<Bits> positions_;
  std::vector<Row> rows_;
  Bits last_ = 0;
};

// The distance over paths within sacreBLEU's beam around the diagonal: never below the exact one.
class BeamDistance {
 public:
  static constexpr int kWidth = 25;

  // A path that leaves the beam costs at least this, so a lower exact distance holds in the beam
  // too, with the same script. One word of the width is given up to rounding.
  static int cost_of_leaving(int hypothesis_length, int reference_length) {
    return 2 * (kWidth - 1) - std::abs(hypothesis_length - reference_length);
  }

  // The first `known` words are those of the previous call, and both lengths are unchanged.
  int fill(Words hypothesis, Words reference, size_t known = 0) {
    const int n = static_cast<int>(hypothesis.size()), m = static_cast<int>(reference.size());
    ratio_ = n > 0 ? static_cast<double>(m) / n : 1;
    width_ = kWidth < ratio_ / 2 ? static_cast<int>(std::ceil(ratio_ / 2 + kWidth)) : kWidth;
    stride_ = 2 * static_cast<size_t>(width_);
    if (cells_.size() < (n + 1) * stride_) cells_.resize((n + 1) * stride_);
    for (int i = static_cast<int>(known) + 1; i <= n; ++i) {
      const int from = first_column(i), above_from = first_column(i - 1);
      const int to = std::min(m + 1, from + 2 * width_);
      int* row = &cells_[i * stride_];
      int left = kUnreachable;
      for (int j = std::max(from, 0); j < to; ++j) {
        int cost = std::min(left, cell(i - 1, j, above_from)) + 1;
        if (j > 0) {
          const int paired = cell(i - 1, j - 1, above_from);
          cost = std::min(cost, paired + (hypothesis[i - 1] != reference[j - 1]));
        }
        row[j - from] = left = cost;
      }
    }
    return cell(n, m);
  }

  EditStep step(int i, int j, bool equal) const {
    const int cost = cell(i, j);
    if (cell(i - 1, j - 1) + !equal == cost) return EditStep::pair;
    return cell(i - 1, j) + 1 == cost ? EditStep::extra : EditStep::missing;
  }

 private:
  static constexpr int kUnreachable = 1 << 29;

  int first_column(int i) const { return static_cast<int>(i * ratio_) - width_; }
  int cell(int i, int j) const { return cell(i, j, first_column(i)); }
  int cell(int i, int j, int from) const {
    if (i == 0) return j;
    const size_t column = static_cast<size_t>(j - from);
    return column < stride_ ? cells_[i * stride_ + column] : kUnreachable;
  }

  std::vector<int> cells_;
  double ratio_ = 1;
  int width_ = kWidth;
  size_t stride_ = 0;
};

}  // namespace ape
