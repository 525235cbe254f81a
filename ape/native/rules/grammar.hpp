// Hierarchical rules (Chiang 2005), kept only where phrases side by side could not do the same.
#pragma once

#include "base/fingerprint_table.hpp"
#include "base/hash.hpp"
#include "rules/phrase_table.hpp"

namespace ape {

// Gaps are numbered in the order of the input side.
constexpr Word kFirstGap = kBoundary - 2, kSecondGap = kBoundary - 1;
inline bool is_gap(Word symbol) { return symbol == kFirstGap || symbol == kSecondGap; }

constexpr int kMaxRuleSpan = 12, kMaxInputSymbols = 5, kMaxOutputSymbols = 7;

// A rule's input is a pattern, which starts and ends with a word, and perhaps a gap on each side.
struct GapRule {
  uint32_t count;
  uint32_t gap_words[2];  // Summed over the `count` instances.
  uint8_t gap_before, gap_after, output_size, unused;
  Word output[kMaxOutputSymbols];
};

struct Pattern {
  uint32_t count;  // Places in the training MT at which it starts.
  uint32_t first_rule, end_rule;
};

struct GrammarArrays {
  // The hash of each pattern gives its number plus 1; that of a mere prefix gives 0.
  std::vector<uint64_t> prefixes;
  std::vector<uint32_t> patterns, rules;
};
GrammarArrays extract_grammar(const AlignedText& text, int threads);

struct PatternMatch {
  uint32_t pattern;
  int begin, end, gap_count;
  Range gaps[2];
};

class Grammar {
 public:
  Grammar(Span<uint64_t> prefixes, Span<uint32_t> patterns, Span<uint32_t> rules);

  const Pattern& pattern(uint32_t number) const { return patterns_[number]; }
  Span<GapRule> rules(const Pattern& p) const { return rules_.slice(p.first_rule, p.end_rule); }

  // Calls visit(PatternMatch) for every way in which a pattern starts at sentence[begin].
  template <class Visit>
  void match(Words sentence, int begin, Visit visit) const {
    const int limit = std::min<int>(sentence.size(), begin + kMaxRuleSpan);
    match_word(sentence.slice(0, limit), 1, {0, begin, begin, 0, {}}, visit);
  }

 private:
  template <class Visit>
  void match_word(Words sentence, uint64_t hash, PatternMatch match, Visit& visit) const {
    uint32_t value;
    while (match.end < int(sentence.size()) &&
           prefixes_.find(hash = hash_step(hash, sentence[match.end++]), value)) {
      match.pattern = value - 1;
      if (match.pattern < patterns_.size()) visit(match);
      const uint64_t with_gap = hash_step(hash, kFirstGap);
      if (match.gap_count == 2 || !prefixes_.find(with_gap, value)) continue;
      for (size_t at = match.end + 1; at < sentence.size(); ++at)
        prefixes_.prefetch(hash_step(with_gap, sentence[at]));
      PatternMatch longer = match;
      Range& gap = longer.gaps[longer.gap_count++];
      for (++longer.end; longer.end < int(sentence.size()); ++longer.end) {
        gap = {uint32_t(match.end), uint32_t(longer.end)};
        match_word(sentence, with_gap, longer, visit);
      }
    }
  }

  FingerprintTable prefixes_;
  Span<Pattern> patterns_;
  Span<GapRule> rules_;
};

}  // namespace ape
