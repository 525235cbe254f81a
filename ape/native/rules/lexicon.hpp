// How often two words are linked, and the word translation probabilities that follow.
#pragma once

#include "base/fingerprint_table.hpp"
#include "base/hash.hpp"

namespace ape {

struct LexiconCounts {
  std::vector<uint64_t> pairs;
  // Four a word: its occurrences as input, those without a link, and the same two as output.
  std::vector<uint32_t> totals;
};
LexiconCounts count_lexicon(RaggedView input, RaggedView output, RaggedView links);

class Lexicon {
 public:
  Lexicon(Span<uint64_t> pairs, Span<uint32_t> totals) : pairs_(pairs), totals_(totals) {}

  static uint64_t key(Word input, Word output) { return hash_step(hash_step(1, input), output); }
  uint32_t count(Word input, Word output) const { return pairs_.value_or_zero(key(input, output)); }
  void prefetch(Word input, Word output) const { pairs_.prefetch(key(input, output)); }
  float input_count(Word word) const { return total(word, 0); }
  float output_count(Word word) const { return total(word, 2); }

  // The share of the word's occurrences that have no link.
  float dropped(Word input) const { return (total(input, 1) + 0.05f) / (total(input, 0) + 1); }
  float added(Word output) const { return (total(output, 3) + 0.05f) / (total(output, 2) + 1); }

  struct Probabilities {
    float forward, backward;  // p(output | input) and p(input | output)
  };
  // One imagined occurrence of every word is a copy, so unknown words translate as themselves.
  Probabilities probabilities(Word input, Word output) const {
    const float links = count(input, output) + (input == output);
    return {links / (input_count(input) + 1), links / (output_count(output) + 1)};
  }

 private:
  float total(Word word, int column) const {
    const size_t at = size_t{word} * 4 + column;
    return at < totals_.size() ? totals_[at] : 0;
  }

  FingerprintTable pairs_;
  Span<uint32_t> totals_;
};

}  // namespace ape
