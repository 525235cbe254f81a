// A* backward through the lattice of items. Their scores make the heuristic exact, and a second
// path to an item with the same words after it is dropped, so the texts are distinct.
#include "search/cube_pruning.hpp"

namespace ape {

void CubePruner::add_rule_features(const Forest& forest, const Arc& arc, float* features) const {
  const Edge& edge = forest.edges[arc.edge];
  features[kDistortion] += edge.distortion;
  if (!edge.features) return;
  for (size_t k = kSearchFeatures; k < weights_.size(); ++k) features[k] += edge.features[k];
  for (int item : arc.gaps) {
    for (; item != kNothing; item = arcs_[items_[item].arcs].prefix) {
      add_rule_features(forest, arcs_[items_[item].arcs], features);
    }
  }
}

// Cold, so that it is not inlined into a search that has no use for it.
[[gnu::cold]] std::vector<AppliedRule> CubePruner::rules_of(const Forest& forest, int path) const {
  std::vector<AppliedRule> rules;
  for (uint32_t at = 0; path != kNothing; path = paths_[path].rest) {
    const Arc& arc = arcs_[paths_[path].arc];
    add_rules(forest, arc, at, 0, rules);
    at += arc.words.size();
  }
  return rules;
}

// The arc's words start at output position `at`.
void CubePruner::add_rules(const Forest& forest, const Arc& arc, uint32_t at, uint32_t place,
                           std::vector<AppliedRule>& rules) const {
  const Edge& edge = forest.edges[arc.edge];
  if (!edge.features) return;
  const uint32_t first_gap_place = 2 * rules.size() + 1;
  rules.push_back({edge.begin, edge.end, at, at + arc.words.size(), place});
  for (Word symbol : edge.output) {
    if (!is_gap(symbol)) {
      ++at;
      continue;
    }
    const int gap = symbol - kFirstGap;
    add_gap_rules(forest, arc.gaps[gap], at, first_gap_place + gap, rules);
    at += items_[arc.gaps[gap]].words.size();
  }
}

void CubePruner::add_gap_rules(const Forest& forest, int item, uint32_t at, uint32_t place,
                               std::vector<AppliedRule>& rules) const {
  const Arc& last = arcs_[items_[item].arcs];
  if (last.prefix != kNothing) {
    add_gap_rules(forest, last.prefix, at, place, rules);
    at += items_[last.prefix].words.size();
  }
  add_rules(forest, last, at, place, rules);
}

void CubePruner::read_best(const Forest& forest, int count, NBest& lists) {
  paths_.clear(), heap_.clear(), seen_.clear();
  const bool best_only = count == 1;
  // `loss` is how far the path after the item falls below the item's own score.
  auto branch = [&](int item, float loss, int rest, uint64_t hash) {
    for (int arc = items_[item].arcs; arc != kNothing;
         arc = best_only ? kNothing : arcs_[arc].next) {
      heap_.push_back({arcs_[arc].score + loss, int(paths_.size()), {}});
      std::push_heap(heap_.begin(), heap_.end());
      paths_.push_back({arc, rest, hash});
    }
  };
  for (uint32_t item = node_items_.back().begin; item < node_items_.back().end; ++item) {
    branch(item, 0, kNothing, 1);
  }
  while (count > 0 && !heap_.empty()) {
    std::pop_heap(heap_.begin(), heap_.end());
    const float score = heap_.back().priority;
    const int path = heap_.back().edge;
    heap_.pop_back();
    const Arc& arc = arcs_[paths_[path].arc];
    uint64_t hash = paths_[path].hash;
    for (uint32_t at = arc.words.end; at > arc.words.begin; --at)
      hash = hash_step(hash, words_[at - 1]);
    if (!seen_.is_new(hash_step(hash, ~uint64_t(arc.prefix)))) continue;
    if (arc.prefix != 0) {
      branch(arc.prefix, score - items_[arc.prefix].score, path, hash);
      continue;
    }
    --count;
    lists.features.resize(lists.features.size() + weights_.size());
    float* features = &lists.features[lists.features.size() - weights_.size()];
    std::vector<Word>& text = lists.hypotheses.values;
    for (int step = path; step != kNothing; step = paths_[step].rest) {
      const Arc& taken = arcs_[paths_[step].arc];
      text.insert(text.end(), words_.begin() + taken.words.begin, words_.begin() + taken.words.end);
      features[kWordLm] += kLogPerCost * taken.word_cost;
      features[kClassLm] += kLogPerCost * taken.class_cost;
      features[kUnknownWords] += taken.unknown;
      add_rule_features(forest, taken, features);
    }
    text.pop_back();  // The closing boundary.
    lists.hypotheses.end_row();
    if (lists.derivations) lists.derivations->rules.push_back(rules_of(forest, path));
  }
  lists.starts.push_back(lists.hypotheses.size());
}

}  // namespace ape
