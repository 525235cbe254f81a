// Phrase rules, extracted on demand from an aligned corpus (Lopez 2008).
#pragma once

#include "base/memo.hpp"
#include "rules/projection.hpp"
#include "text/suffix_array.hpp"

namespace ape {

struct AlignedText {
  const SuffixArray& input;
  const SuffixArray& output;
  Projection forward, backward;

  // The output words linked with these input words, or nothing if they have links elsewhere too.
  Range consistent_output(Range words, int max_length) const {
    const Range linked = forward.over(words);
    if (linked.empty() || linked.end - linked.begin > uint32_t(max_length)) return {};
    return words.contains(backward.over(linked)) ? linked : Range{};
  }
};

struct PhraseRule {
  Words output;
  uint32_t count;         // Among the sampled occurrences of the input.
  uint32_t output_count;  // In all post-edits.
};

struct PhraseRules {
  Occurrences occurrences;
  uint32_t sampled = 0;
  uint32_t copied = 0;  // Sampled occurrences that stayed as they were.
  uint32_t copy_output_count = 0;
  std::vector<PhraseRule> rules;  // Those that change something, the most frequent first.

  size_t bytes() const { return rules.size() * sizeof(PhraseRule); }
};

class PhraseTable {
 public:
  PhraseTable(const AlignedText& text, int max_length)
      : text_(text), max_length_(max_length), frequent_(text.input.size() / 16, 32 << 20) {}

  int max_length() const { return max_length_; }

  // `shorter` are the occurrences of the phrase without its last word. The rules of a frequent
  // phrase are remembered; those of a rare one are put in `scratch`.
  const PhraseRules& rules(Words phrase, Occurrences shorter, PhraseRules& scratch) const;

 private:
  void extract(Words phrase, PhraseRules& found) const;

  AlignedText text_;
  int max_length_;
  Memo<PhraseRules> frequent_;
};

}  // namespace ape
