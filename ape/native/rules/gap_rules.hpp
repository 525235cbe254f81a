// Finds the rules with gaps in an aligned corpus, and counts them.
#pragma once

#include "rules/grammar.hpp"

namespace ape {

struct Symbols {
  Word values[kMaxRuleSpan];
  int size = 0;
  Words words() const { return {values, size_t(size)}; }
};

struct CountedRule {
  uint64_t pattern_hash;
  Symbols pattern;  // With every gap as kFirstGap.
  GapRule rule;
};

// Those seen more than once, grouped by pattern, and in each group the most frequent first.
std::vector<CountedRule> frequent_rules(const AlignedText& text,
                                        const std::vector<Range>& sentences, int threads);

}  // namespace ape
