// What the post-editors did wherever some MT words occurred.
#pragma once

#include "base/hash.hpp"
#include "rules/phrase_table.hpp"
#include "text/traits.hpp"

namespace ape {

// For the gap before each MT word, the post-edit words that a diff inserts there.
std::vector<uint32_t> project_gaps(RaggedView mt, RaggedView pe, const TraitTable& traits);
// For each MT word, the stem of the first source word linked with it, or 0.
std::vector<uint32_t> project_sources(RaggedView source, RaggedView mt, RaggedView links,
                                      const TraitTable& traits);

// Never 0.
inline uint16_t short_hash(Words words) { return std::max<uint16_t>(hash_words(words) >> 48, 1); }

// What became of a sample of the occurrences of a span of MT. Each field is a column, so that
// tallies can read many samples at once.
struct Outcomes {
  // The span's rendering by three readings: the diff without and with the words inserted at its
  // edges, and the word links. Then its surroundings.
  enum Field { kTight, kLoose, kLinked, kClassBefore, kClassAfter, kSource, kFields };

  uint32_t occurrences = 0, samples = 0;
  // The samples whose tight rendering is the span itself.
  uint32_t kept = 0;
  std::vector<uint16_t> values;

  const uint16_t* column(Field field) const { return values.data() + field * samples; }
  size_t bytes() const { return values.size() * sizeof(uint16_t); }
};

class EditHistory {
 public:
  EditHistory(const AlignedText& text, Span<uint32_t> gaps, Span<uint32_t> sources,
              TraitTable traits);

  // The outcomes of phrase[begin:end] at the occurrences of the whole phrase. Those of a frequent
  // phrase are remembered; those of a rare one are put in `scratch`.
  template <class Find>
  const Outcomes& outcomes(Words phrase, int begin, int end, Find occurrences,
                           Outcomes& scratch) const {
    const uint64_t key = hash_words(phrase, hash_step(1, begin << 8 | end));
    if (const Outcomes* known = frequent_.find(key)) return *known;
    sample(phrase, begin, end, occurrences(), scratch);
    return scratch.occurrences >= kFrequent ? frequent_.add(key, scratch) : scratch;
  }

  // Stands for the source words behind a span, or for an empty span those behind its neighbours.
  template <class Stem>
  static uint16_t source_key(size_t begin, size_t end, Stem stem) {
    if (begin == end) return hash_step(hash_step(1, stem(begin - 1)), stem(begin)) >> 48;
    return hash_step(hash_step(1, stem(begin)), stem(end - 1)) >> 48;
  }

 private:
  static constexpr uint32_t kFrequent = 12;
  void sample(Words phrase, int begin, int end, Occurrences found, Outcomes& outcomes) const;

  AlignedText text_;
  Projection gaps_;
  Span<uint32_t> sources_;
  TraitTable traits_;
  Memo<Outcomes> frequent_;
};

}  // namespace ape
