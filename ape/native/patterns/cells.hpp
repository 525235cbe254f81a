// Text as gaps and tokens in turn, from a gap to a gap. A gap is white space or nothing, so every
// edit, even an insertion, replaces at least one cell. ape/patterns/cells.py fills these in.
#pragma once

#include <array>
#include <tuple>

#include "base/hash.hpp"
#include "base/span.hpp"

namespace ape {

enum class CellKind : uint8_t { kGap, kLayout, kMark, kNumber, kWord, kCode, kEdge };

struct Cell {
  uint32_t exact;
  uint32_t folded;   // Equal for variants in case, accelerator or kind of apostrophe.
  uint32_t letters;  // A Bloom filter of the letter pairs.
  uint16_t broad;    // The class: a script, digits, code; a mark or gap is its own.
  uint16_t narrow;   // That with case and length.
  uint16_t ending;
  uint16_t characters;
  uint8_t words;  // As work is counted: an ideograph or an unusual space is one.
  CellKind kind;
  uint8_t ends_sentence;
  // Of a quote: whether it opens, closes or stands alone. Each role has a record of its own.
  uint8_t role;

  uint64_t key(bool exactly = false) const {
    return uint64_t{role} << 32 | (exactly ? exact : folded);
  }
};
static_assert(sizeof(Cell) == 24);

using Cells = Span<Cell>;

inline bool is_token(int at) { return at % 2; }

// The nearest tokens outside cells [begin, end), or the edge of the text.
inline const Cell& token_or_edge(Cells text, int at) {
  static constexpr Cell kEdge{0, 0, 0, 0, 0, 0, 0, 0, CellKind::kEdge, 1, 0};
  return at >= 0 && at < int(text.size()) ? text[at] : kEdge;
}
inline int token_before(int begin) { return begin - 1 - is_token(begin); }
inline int token_after(int end) { return end + !is_token(end); }

// An edit that changes only the variant of a token, such as its case, goes by exact spelling.
inline uint32_t symbol(const Cell& cell, bool exactly) {
  return exactly ? cell.exact : cell.folded;
}

inline bool same(Cells a, Cells b, bool exactly) {
  return a.size() == b.size() && std::equal(a.begin(), a.end(), b.begin(), [&](auto& x, auto& y) {
           return symbol(x, exactly) == symbol(y, exactly);
         });
}

template <class... Parts>
uint64_t key_of(int salt, Parts... parts) {
  uint64_t hash = hash_step(1, salt);
  ((hash = hash_step(hash, parts)), ...);
  return hash;
}

inline uint64_t hash_cells(Cells cells, bool exactly) {
  uint64_t hash = key_of(exactly);
  for (const Cell& cell : cells) hash = hash_step(hash, cell.key(exactly));
  return hash;
}

inline bool has_kind(Cells cells, CellKind kind) {
  return std::any_of(cells.begin(), cells.end(), [&](auto& cell) { return cell.kind == kind; });
}

// The words of a segment, one bit each.
class Bag {
 public:
  static constexpr size_t kBits = 512;

  void add(uint32_t folded) { blocks_[folded % kBits / 64] |= uint64_t{1} << folded % 64; }
  bool has(uint32_t folded) const { return blocks_[folded % kBits / 64] >> folded % 64 & 1; }
  bool none() const { return count() == 0; }
  size_t count() const {
    size_t sum = 0;
    for (uint64_t block : blocks_) sum += __builtin_popcountll(block);
    return sum;
  }
  template <class Visit>
  void for_each(Visit visit) const {
    for (size_t b = 0; b < blocks_.size(); ++b) {
      for (uint64_t left = blocks_[b]; left != 0; left &= left - 1)
        visit(64 * b + __builtin_ctzll(left));
    }
  }

  friend Bag operator~(Bag bag) {
    for (uint64_t& block : bag.blocks_) block = ~block;
    return bag;
  }
  friend Bag operator&(Bag a, const Bag& b) {
    for (size_t k = 0; k < a.blocks_.size(); ++k) a.blocks_[k] &= b.blocks_[k];
    return a;
  }
  friend Bag operator|(const Bag& a, const Bag& b) { return ~(~a & ~b); }

 private:
  std::array<uint64_t, kBits / 64> blocks_{};
};

// A segment of MT with its source's folded words.
struct Text {
  Text(Cells cells, Words source)
      : cells(cells.begin(), cells.end()), identity(hash_cells(cells, true)) {
    require(cells.size() % 2, "cells must start and end with a gap");
    for (size_t at = 1; at < cells.size(); at += 2) bag.add(cells[at].folded);
    for (Word word : source) source_bag.add(word);
  }

  int size() const { return cells.size(); }
  Cells slice(int begin, int end) const { return Cells(cells).slice(begin, end); }
  const Cell& at(int place) const { return token_or_edge(cells, place); }

  std::vector<Cell> cells;
  uint64_t identity;
  Bag bag, source_bag;
};

}  // namespace ape
