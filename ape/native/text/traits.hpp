// What the core knows of a word's spelling. ape/text/traits.py fills these in.
#pragma once

#include "text/suffix_array.hpp"

namespace ape {

enum class Shape : uint16_t {
  kLower,
  kTitle,
  kUpper,
  kNumber,
  kCode,
  kPunctuation,
  kPlaceholder,
  kTag
};

struct Traits {
  uint16_t word_class;
  Shape shape;
  uint32_t folded;   // Equal for words that differ in case and accents only.
  uint32_t stem;     // Equal for words that begin alike.
  uint32_t guard;    // Sums to the same over phrases with the same digits and placeholders; or 0.
  uint32_t letters;  // A Bloom filter of the letter pairs.

  bool is_protected() const { return shape >= Shape::kPlaceholder; }
};

// Dice's coefficient on letter pairs.
inline float spelling_similarity(uint32_t a, uint32_t b) {
  const int total = __builtin_popcount(a) + __builtin_popcount(b);
  return total ? 2.0f * __builtin_popcount(a & b) / total : 0;
}

// The model's words, followed by those that only the present input has.
class TraitTable {
 public:
  explicit TraitTable(Span<uint32_t> known, Span<uint32_t> unknown = {})
      : known_(as_records<Traits>(known)), unknown_(as_records<Traits>(unknown)) {}

  const Traits& operator[](Word word) const {
    static constexpr Traits kNone{0, Shape::kPunctuation, 0, 0, 0, 0};
    if (word < known_.size()) return known_[word];
    return word - known_.size() < unknown_.size() ? unknown_[word - known_.size()] : kNone;
  }

  bool is_known(Word word) const { return word < known_.size(); }

  // The sentence boundary is its own class.
  Word word_class(Word word) const { return word == kBoundary ? word : (*this)[word].word_class; }

 private:
  Span<Traits> known_, unknown_;
};

}  // namespace ape
