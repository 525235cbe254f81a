// Levenshtein's distance from a text to a goal, after any one edit of the text.
#pragma once

#include <numeric>

#include "base/span.hpp"

namespace ape {

// With the distances of all beginnings and of all endings, only an edit's own symbols need a pass.
class EditedDistances {
 public:
  // Each row of `text` is a unit that edits take whole, as any number of symbols.
  EditedDistances(RaggedView text, Span<uint32_t> goal) : goal_(goal.begin(), goal.end()) {
    const std::vector<uint32_t> reversed(goal_.rbegin(), goal_.rend());
    Row first(goal.size() + 1);
    std::iota(first.begin(), first.end(), 0);
    beginnings_ = endings_ = {first};
    for (size_t i = 0; i < text.size(); ++i) {
      beginnings_.push_back(beginnings_.back()), endings_.push_back(endings_.back());
      for (uint32_t symbol : text[i]) advance(beginnings_.back(), symbol, goal_);
      const Span<uint32_t> last = text[text.size() - 1 - i];
      for (size_t k = last.size(); k-- > 0;) advance(endings_.back(), last[k], reversed);
    }
  }

  // By how much the distance falls if units [begin, end) become these symbols.
  int saved(size_t begin, size_t end, Span<uint32_t> symbols) const {
    Row row = beginnings_[begin];
    for (uint32_t symbol : symbols) advance(row, symbol, goal_);
    const Row& ending = endings_[endings_.size() - 1 - end];
    int distance = row[0] + ending.back();
    for (size_t j = 1; j < row.size(); ++j)
      distance = std::min(distance, row[j] + ending[goal_.size() - j]);
    return beginnings_.back().back() - distance;
  }

 private:
  using Row = std::vector<int>;

  static void advance(Row& row, uint32_t symbol, const std::vector<uint32_t>& goal) {
    int diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const int best = std::min(row[j] + 1, diagonal + (symbol != goal[j - 1]));
      diagonal = row[j], row[j] = std::min(best, row[j - 1] + 1);
    }
  }

  std::vector<uint32_t> goal_;
  std::vector<Row> beginnings_, endings_;
};

}  // namespace ape
