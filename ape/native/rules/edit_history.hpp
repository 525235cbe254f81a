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

// One occurrence of a span of MT, and what became of it.
struct Outcome {
  // The span's rendering by three readings: the diff without and with the words inserted at its
  // edges, and the word links.
  uint16_t tight, loose, linked;
  uint16_t class_before, class_after, source;
  uint32_t position;
};

struct Outcomes {
  uint32_t occurrences = 0;
  std::vector<Outcome> samples;

  size_t bytes() const { return samples.size() * sizeof(Outcome); }
};

class EditHistory {
 public:
  EditHistory(const AlignedText& text, Span<uint32_t> gaps, Span<uint32_t> sources,
              TraitTable traits);

  // The outcomes of phrase[begin:end] at the occurrences of the whole phrase. Those of a frequent
  // phrase are remembered; those of a rare one are put in `scratch`.
  const Outcomes& outcomes(Words phrase, int begin, int end, Outcomes& scratch) const;

  // Stands for the source words behind a span, or for an empty span those behind its neighbours.
  template <class Stem>
  static uint16_t source_key(size_t begin, size_t end, Stem stem) {
    if (begin == end) return hash_step(hash_step(1, stem(begin - 1)), stem(begin)) >> 48;
    return hash_step(hash_step(1, stem(begin)), stem(end - 1)) >> 48;
  }

 private:
  AlignedText text_;
  Projection gaps_;
  Span<uint32_t> sources_;
  TraitTable traits_;
  Memo<Outcomes> frequent_;
};

}  // namespace ape
