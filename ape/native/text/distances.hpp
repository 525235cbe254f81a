// Levenshtein's distance from a text to a goal, after any one edit of the text.
#pragma once

#include "base/scratch_map.hpp"

namespace ape {

// A row of the matrix is 64 cells to a block (Myers 1999). The row at each beginning of the text is
// kept, so an edit needs a pass only from its own start.
class EditedDistances {
 public:
  // Each row of `text` is a unit that edits take whole, as any number of symbols.
  EditedDistances(RaggedView text, Span<uint32_t> goal)
      : blocks_((goal.size() + 63) / 64), last_bit_((goal.size() + 63) % 64), places_(blocks_) {
    for (size_t j = 0; j < goal.size(); ++j) {
      const size_t first = firsts_.find_or_add(goal[j], places_.size());
      places_.resize(std::max(places_.size(), first + blocks_));
      places_[first + j / 64] |= uint64_t{1} << j % 64;
    }
    for (uint32_t symbol : text.values) text_.push_back(firsts_.find(symbol, 0));
    starts_.assign(text.starts.begin(), text.starts.end());
    std::vector<Block> row(blocks_);
    int distance = goal.size();
    for (size_t unit = 0;; ++unit) {
      rows_.insert(rows_.end(), row.begin(), row.end());
      distances_.push_back(distance);
      if (unit == text.size()) break;
      for (size_t at = starts_[unit]; at < starts_[unit + 1]; ++at)
        distance += advance(row, text_[at]);
    }
  }

  int unedited() const { return distances_.back(); }

  // By how much the distance falls if units [begin, end) become these symbols.
  int saved(size_t begin, size_t end, Span<uint32_t> symbols) const {
    std::vector<Block> row(rows_.begin() + begin * blocks_, rows_.begin() + (begin + 1) * blocks_);
    int distance = distances_[begin];
    for (uint32_t symbol : symbols) distance += advance(row, firsts_.find(symbol, 0));
    for (size_t unit = end; unit + 1 < starts_.size(); ++unit) {
      // From a row that the unedited text has too, both go on alike.
      if (std::equal(row.begin(), row.end(), rows_.begin() + unit * blocks_))
        return distances_[unit] - distance;
      for (size_t at = starts_[unit]; at < starts_[unit + 1]; ++at)
        distance += advance(row, text_[at]);
    }
    return distances_.back() - distance;
  }

 private:
  // The cells that are one more, and one less, than the cell to their left.
  struct Block {
    uint64_t more = ~uint64_t{0}, less = 0;
    bool operator==(const Block& other) const { return more == other.more && less == other.less; }
  };

  // Returns the change in the row's last cell.
  int advance(std::vector<Block>& row, size_t first) const {
    uint64_t grew_before = 1, fell_before = 0;
    for (size_t b = 0; b < blocks_; ++b) {
      const auto [more, less] = row[b];
      const uint64_t equal = places_[first + b] | fell_before;
      const uint64_t same = (((equal & more) + more) ^ more) | equal | less;
      const uint64_t grew = less | ~(same | more), fell = more & same;
      const uint64_t grew_left = grew << 1 | grew_before, fell_left = fell << 1 | fell_before;
      row[b] = {fell_left | ~(same | grew_left), grew_left & same};
      const int top = b + 1 < blocks_ ? 63 : last_bit_;
      grew_before = grew >> top & 1, fell_before = fell >> top & 1;
    }
    return int(grew_before) - int(fell_before);
  }

  size_t blocks_;
  int last_bit_;
  // For each symbol, a bit for each of its places in the goal. The first is for all that it lacks.
  std::vector<uint64_t> places_;
  ScratchMap firsts_;
  std::vector<size_t> text_, starts_;
  std::vector<Block> rows_;
  std::vector<int> distances_;
};

}  // namespace ape
