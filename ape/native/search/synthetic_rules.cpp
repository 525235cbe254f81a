#include "search/synthetic_rules.hpp"

#include <cmath>

namespace ape {
namespace {

constexpr size_t kMostChoices = 24;
// In log odds: how far the best synthetic rule stays below the real ones, and what it costs on top
// of that to lose a number, a placeholder or a term.
constexpr float kMargin = 0.5f, kGuardPenalty = 10;

// Thousands of words may start with a letter. These are the segment's own, then the likeliest.
std::vector<Word> likely_choices(const GuidedChart& chart, const OutputPattern& pattern, int slot) {
  const NgramModel& lm = chart.knowledge.word_lm;
  NgramState before = pattern.is_open(0) ? NgramState() : lm.sentence_start();
  for (int earlier = 0; earlier < slot; ++earlier) {
    lm.cost(before, pattern.slots[earlier]);
    if (pattern.is_open(earlier + 1)) before = {};
  }
  std::vector<std::pair<int, Word>> ranked;
  for (Word word : pattern.choices) {
    auto is_in = [&](Words side) {
      return std::find(side.begin(), side.end(), word) != side.end();
    };
    NgramState state = before;
    const bool own = is_in(chart.segment.words) || is_in(chart.segment.source);
    ranked.push_back({own ? 0 : lm.cost(state, word), word});
  }
  const size_t count = std::min(ranked.size(), kMostChoices);
  std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
  std::vector<Word> words;
  for (size_t rank = 0; rank < count; ++rank) words.push_back(ranked[rank].second);
  return words;
}

}  // namespace

SyntheticRules::SyntheticRules(GuidedChart& chart, const OutputPattern& pattern) {
  const Segment& segment = chart.segment;
  std::vector<Words> outputs;
  for (int slot = 0; slot < pattern.last_state(); ++slot) {
    if (pattern.slots[slot] == OutputPattern::kChoice) {
      for (Word word : likely_choices(chart, pattern, slot)) outputs.push_back(chart.keep(word));
    } else {
      outputs.push_back(chart.keep(pattern.slots[slot]));
    }
    slot_starts_.push_back(outputs.size());
  }

  // Scored as rules never seen, so the lexicons tell which input word a typed one replaces.
  OptionScorer scorer(segment, chart.knowledge);
  std::vector<GuidedFeatures*> made;
  float highest = -INFINITY;
  auto make = [&](Option option, Words output) {
    scorer.score(option, output, {});
    GuidedFeatures& features = chart.keep(option.features);
    if (option.begin < option.end && !segment.allows(option.begin, option.end, output)) {
      features[kSynthetic] = kGuardPenalty;
    }
    made.push_back(&features);
    highest = std::max(highest, dot(chart.weights, features.data()));
    Edge edge{kNothing, {kNothing, kNothing}, output, features.data(), 0, 0, option.lm_estimate};
    edge.begin = option.begin, edge.end = option.end;
    return edge;
  };
  Option span{};
  scorer.cover(span);
  for (Words output : outputs) inserts_.push_back(make(span, output));
  for (span.end = 1; span.end <= segment.size(); span.begin = span.end++) {
    scorer.cover(span);
    drops_.push_back(make(span, {}));
    for (Words output : outputs) replacements_.push_back(make(span, output));
  }

  float lowest = highest + kMargin;
  for (const Edge& edge : chart.forest.edges) {
    if (edge.end - edge.begin == 1) lowest = std::min(lowest, edge.score);
  }
  for (GuidedFeatures* features : made) (*features)[kSynthetic] += highest + kMargin - lowest;
  for (std::vector<Edge>* edges : {&drops_, &inserts_, &replacements_}) {
    for (Edge& edge : *edges) edge.score = dot(chart.weights, edge.features);
  }
}

}  // namespace ape
