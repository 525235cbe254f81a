#include "search/guided_chart.hpp"

#include <numeric>
#include <utility>

namespace ape {
namespace {

// The user may type what the least likely rule gives, so no rule is left out.
constexpr Beam kEveryRule{1 << 20};

int edit_distance(Words a, Words b, std::vector<int>& row) {
  row.resize(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (Word word : a) {
    int diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const int best = std::min({diagonal + (word != b[j - 1]), row[j] + 1, row[j - 1] + 1});
      diagonal = std::exchange(row[j], best);
    }
  }
  return row.back();
}

}  // namespace

GuidedChart::GuidedChart(const Segment& segment, const Knowledge& knowledge, Span<Option> phrases,
                         Span<Option> gap_rules, Words guide, Span<float> weights)
    : segment(segment),
      knowledge(knowledge),
      weights(weights),
      guide_(guide),
      phrases_(phrases.begin(), phrases.end()) {
  require(guide.size() <= kMaxSentenceLength, "a guide is too long");
  for (Word word : guide) require(word < kFirstGap, "a word id is out of range");
  align_guide();
  add_guide_options();
  build_chart_forest(segment.size(), phrases_, gap_rules, weights.slice(0, kFeatureCount),
                     kEveryRule, forest);
  count_departures();
}

GuidedFeatures& GuidedChart::keep(const Features& features) {
  GuidedFeatures& kept = kept_features_.emplace_back();
  std::copy(features.begin(), features.end(), kept.begin());
  return kept;
}

// An inserted word goes with the input word after it, or with the last.
void GuidedChart::align_guide() {
  Differ differ;
  const std::vector<Change>& steps = differ.steps(segment.words, guide_, segment.traits);
  auto step = steps.begin();
  for (int i = 0, j = 0; i < segment.size(); ++i, ++j) {
    guide_starts_.push_back(j);
    for (; step != steps.end() && step->begin == i; ++step) {
      j += (step->new_end - step->new_begin) - (step->end - step->begin);
    }
  }
  guide_starts_.push_back(guide_.size());
}

// The guide may hold edits that no rule makes. Each counts as a rule seen once.
void GuidedChart::add_guide_options() {
  std::vector<bool> offered(segment.size());
  for (const Option& option : phrases_) {
    const Range span{uint32_t(option.begin), uint32_t(option.end)};
    if (span.size() == 1 && option.output == guide_for(span)) offered[span.begin] = true;
  }
  OptionScorer scorer(segment, knowledge);
  RuleCounts once;
  once.pair = once.input = 1;
  for (uint32_t i = 0; i < offered.size(); ++i) {
    if (offered[i]) continue;
    Option option{};
    option.begin = i, option.end = i + 1, option.output = guide_for({i, i + 1});
    scorer.cover(option);
    scorer.score(option, option.output, once);
    phrases_.push_back(option);
  }
  sort_by_span(phrases_);
}

// A rule departs by its edit distance from the guide, with the guide's own words in its gaps.
void GuidedChart::count_departures() {
  std::vector<Range> spans(forest.nodes.size());
  std::vector<Word> filled;
  std::vector<int> scratch;
  for (size_t node = 1; node + 1 < forest.nodes.size(); ++node) {
    for (size_t e = forest.nodes[node].first_edge; e < forest.nodes[node].end_edge; ++e) {
      Edge& edge = forest.edges[e];
      spans[node].include({edge.begin, edge.end});
      if (edge.prefix != kNothing) spans[node].include(spans[edge.prefix]);
      filled.clear();
      for (const Word& symbol : edge.output) {
        const Words words =
            is_gap(symbol) ? guide_for(spans[edge.gaps[symbol - kFirstGap]]) : Words(&symbol, 1);
        filled.insert(filled.end(), words.begin(), words.end());
      }
      GuidedFeatures& features = kept_features_.emplace_back();
      std::copy_n(edge.features, kFeatureCount, features.begin());
      features[kDepartures] = edit_distance(filled, guide_for({edge.begin, edge.end}), scratch);
      edge.features = features.data();
      edge.score += weights[kDepartures] * features[kDepartures];
    }
  }
}

Ragged GuidedChart::alternatives(int word) const {
  const int begin = guide_starts_[word], end = guide_starts_[word + 1];
  NgramState before = knowledge.word_lm.sentence_start();
  for (Word earlier : guide_.slice(0, begin)) knowledge.word_lm.cost(before, earlier);
  std::vector<std::pair<float, Words>> ranked;
  for (const Option& option : phrases_) {
    if (option.begin != word || option.end != word + 1 || option.output.empty()) continue;
    NgramState state = before;
    int cost = 0;
    for (Words words : {option.output, guide_.slice(end, guide_.size()), Words(&kBoundary, 1)}) {
      for (Word next : words) cost += knowledge.word_lm.cost(state, next);
    }
    const float score = dot(weights.slice(0, kFeatureCount), option.features.data());
    ranked.push_back({score + weights[kWordLm] * kLogPerCost * cost, option.output});
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  Ragged outputs;
  for (const auto& [score, output] : ranked) outputs.add(output);
  return outputs;
}

}  // namespace ape
