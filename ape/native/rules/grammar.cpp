#include "rules/grammar.hpp"

#include <cstring>

#include "base/parallel.hpp"
#include "base/scratch_map.hpp"
#include "rules/gap_rules.hpp"

namespace ape {
namespace {

constexpr size_t kRulesPerPattern = 6;

template <class Record>
void append(std::vector<uint32_t>& flat, const Record& record) {
  flat.resize(flat.size() + sizeof(Record) / 4);
  std::memcpy(&flat[flat.size() - sizeof(Record) / 4], &record, sizeof(Record));
}

GrammarArrays lay_out(const std::vector<CountedRule>& rules) {
  GrammarArrays arrays;
  ScratchMap numbers;
  std::vector<std::pair<uint64_t, uint32_t>> prefixes;
  uint32_t rule_count = 0, pattern_count = 0;
  for (size_t begin = 0, end = 0; begin < rules.size(); begin = end) {
    const uint32_t first_rule = rule_count;
    for (; end < rules.size() && rules[end].pattern_hash == rules[begin].pattern_hash; ++end) {
      if (end - begin < kRulesPerPattern) append(arrays.rules, rules[end].rule), ++rule_count;
    }
    append(arrays.patterns, Pattern{0, first_rule, rule_count});
    uint64_t hash = 1;
    size_t number = 0;
    for (Word symbol : rules[begin].pattern.words()) {
      number = numbers.find_or_add(hash = hash_step(hash, symbol), prefixes.size());
      if (number == prefixes.size()) prefixes.emplace_back(hash, 0);
    }
    prefixes[number].second = ++pattern_count;
  }
  // Most look-ups miss, and misses are quick in a sparse table.
  arrays.prefixes = FingerprintTable::with_room_for(2 * prefixes.size());
  for (auto [hash, value] : prefixes) FingerprintTable::set(arrays.prefixes, hash, value);
  return arrays;
}

void count_patterns(const AlignedText& text, const std::vector<Range>& sentences, int threads,
                    GrammarArrays& arrays) {
  const Grammar grammar(arrays.prefixes, arrays.patterns, arrays.rules);
  struct Tally {
    uint32_t count = 0, last_position = 0;
  };
  const size_t patterns = arrays.patterns.size() * 4 / sizeof(Pattern);
  std::vector<std::vector<Tally>> tallies(std::max(threads, 1), std::vector<Tally>(patterns));
  parallel_for(sentences.size(), threads, [&](size_t s, int worker) {
    const Words words = text.input.words(sentences[s].begin, sentences[s].end);
    for (uint32_t begin = 0; begin < words.size(); ++begin) {
      grammar.match(words, begin, [&](const PatternMatch& match) {
        Tally& tally = tallies[worker][match.pattern];
        tally.count += tally.last_position != sentences[s].begin + begin;
        tally.last_position = sentences[s].begin + begin;
      });
    }
  });
  for (const auto& some : tallies) {
    for (size_t p = 0; p < patterns; ++p) arrays.patterns[p * sizeof(Pattern) / 4] += some[p].count;
  }
}

}  // namespace

GrammarArrays extract_grammar(const AlignedText& text, int threads) {
  std::vector<Range> sentences;
  for (uint32_t at = 1, begin = 1; at < text.input.size(); ++at) {
    if (text.input.word(at) != kBoundary) continue;
    sentences.push_back({begin, at});
    begin = at + 1;
  }
  GrammarArrays arrays = lay_out(frequent_rules(text, sentences, threads));
  count_patterns(text, sentences, threads, arrays);
  return arrays;
}

Grammar::Grammar(Span<uint64_t> prefixes, Span<uint32_t> patterns, Span<uint32_t> rules)
    : prefixes_(prefixes),
      patterns_(as_records<Pattern>(patterns)),
      rules_(as_records<GapRule>(rules)) {
  for (const Pattern& pattern : patterns_) {
    require(pattern.first_rule <= pattern.end_rule && pattern.end_rule <= rules_.size(),
            "a pattern's rules are out of range");
  }
  for (const GapRule& rule : rules_) {
    require(rule.count > 0 && rule.output_size <= kMaxOutputSymbols && rule.gap_before <= 1 &&
                rule.gap_after <= 1,
            "a hierarchical rule is malformed");
  }
}

}  // namespace ape
