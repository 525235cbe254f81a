#include <cmath>

#include "search/option_scorer.hpp"

namespace ape {
namespace {

constexpr float kMinProbability = 0.003f;
constexpr size_t kOptionsPerWord = 2;

struct Application {
  Option option;
  const GapRule* rule;
  float pattern_count, log_probability;
};

// Gap lengths are geometric, with the mean that the rule's instances had and one imagined of 2.
float gap_log_probability(const GapRule& rule, int gap, int length) {
  const float stop = (rule.count + 1.0f) / (float(rule.gap_words[gap]) + 2);
  return stop > 0 && stop < 1 ? std::log(stop) + (length - 1) * std::log1p(-stop) : -99;
}

bool fits_gaps(const GapRule& rule, int gap_count) {
  const Word* const end = rule.output + rule.output_size;
  return gap_count <= 2 && std::count(rule.output, end, kFirstGap) == 1 &&
         std::count(rule.output, end, kSecondGap) == gap_count - 1;
}

void apply_rule(const Segment& segment, const PatternMatch& match, const GapRule& rule,
                float pattern_count, std::vector<Application>& applications) {
  const float probability = (rule.count - 0.5f) / (pattern_count + 1);
  const int gap_count = match.gap_count + rule.gap_before + rule.gap_after;
  if (probability < kMinProbability || !fits_gaps(rule, gap_count)) return;
  const int first = rule.gap_before ? std::max(0, match.end - kMaxRuleSpan) : match.begin;
  for (int begin = first; begin <= match.begin - rule.gap_before; ++begin) {
    const int last = rule.gap_after ? std::min(segment.size(), begin + kMaxRuleSpan) : match.end;
    for (int end = match.end + rule.gap_after; end <= last; ++end) {
      if (segment.has_lock(begin, end)) break;
      Option option{begin, end, {rule.output, rule.output_size}, 0, {}, 0, {}};
      auto add_gap = [&](uint32_t from, uint32_t to) {
        option.features[kGapLength] += gap_log_probability(rule, option.gap_count, to - from);
        option.gaps[option.gap_count++] = {from, to};
      };
      if (rule.gap_before) add_gap(begin, match.begin);
      for (int g = 0; g < match.gap_count; ++g) add_gap(match.gaps[g].begin, match.gaps[g].end);
      if (rule.gap_after) add_gap(match.end, end);
      const float log_probability = std::log(probability) + option.features[kGapLength];
      if (log_probability < std::log(kMinProbability) - 1) break;
      applications.push_back({option, &rule, pattern_count, log_probability});
    }
  }
}

}  // namespace

std::vector<Option> gap_options(const Segment& segment, const Knowledge& knowledge) {
  std::vector<Application> applications;
  for (int begin = 0; begin < segment.size(); ++begin) {
    knowledge.grammar.match(segment.words, begin, [&](const PatternMatch& match) {
      const Pattern& pattern = knowledge.grammar.pattern(match.pattern);
      for (const GapRule& rule : knowledge.grammar.rules(pattern)) {
        apply_rule(segment, match, rule, pattern.count, applications);
      }
    });
  }
  std::stable_sort(applications.begin(), applications.end(), [](const auto& a, const auto& b) {
    return a.log_probability > b.log_probability;
  });

  OptionScorer scorer(segment, knowledge);
  std::vector<Option> options;
  std::vector<Word> words, filled;
  for (auto& [option, rule, pattern_count, log_probability] : applications) {
    if (options.size() == kOptionsPerWord * segment.size()) break;
    words.clear(), filled.clear();
    for (Word symbol : option.output) {
      if (is_gap(symbol)) {
        const Range gap = option.gaps[symbol - kFirstGap];
        filled.insert(filled.end(), &segment.words[gap.begin], segment.words.begin() + gap.end);
      } else {
        words.push_back(symbol), filled.push_back(symbol);
      }
    }
    if (!segment.allows(option.begin, option.end, filled)) continue;
    RuleCounts counts;
    counts.pair = rule->count, counts.input = pattern_count;
    scorer.cover(option);
    scorer.score(option, words, counts);
    // Patterns are not counted on the post-edit side, so the lexical weight stands in.
    option.features[kPhraseBackward] = option.features[kLexicalBackward];
    option.features[kGapRules] = 1;
    options.push_back(option);
  }
  sort_by_span(options);
  return options;
}

}  // namespace ape
