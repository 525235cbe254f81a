#include "gate/evidence.hpp"

namespace ape {

FluencyEvidence::FluencyEvidence(const Segment& segment, const NgramModel& model, bool classes)
    : segment_(segment),
      model_(model),
      classes_(classes),
      states_{model.sentence_start()},
      costs_{0} {
  for (int i = 0; i <= segment.size(); ++i) {
    states_.push_back(states_.back());
    costs_.push_back(costs_.back() + model.cost(states_.back(), symbol_at(i)));
  }
}

void FluencyEvidence::describe(const Proposal& edit, FeatureTable& row) const {
  NgramState state = states_[edit.begin];
  int cost = 0, first_order = -1;
  for (Word word : edit.output) {
    cost += model_.cost(state, symbol(word));
    if (first_order < 0) first_order = state.matched;
  }
  const int own_cost = cost;
  cost += model_.cost(state, symbol_at(edit.end));
  const int near_cost = cost, next_order = state.matched;
  int at = edit.end + 1;
  for (; at <= segment_.size() && state.hash(1) != states_[at].hash(1); ++at) {
    cost += model_.cost(state, symbol_at(at));
  }
  auto old_cost = [&](int end) { return costs_[end] - costs_[edit.begin]; };
  row.group(classes_ ? "class_lm" : "word_lm");
  row.put("gain", kLogPerCost * (cost - old_cost(at)));
  row.put("own_gain", kLogPerCost * (own_cost - old_cost(edit.end)));
  row.put("new_mean", kLogPerCost * near_cost / (edit.output.size() + 1));
  row.put("old_mean", kLogPerCost * old_cost(edit.end + 1) / (edit.end - edit.begin + 1));
  // The longest n-grams of the post-edits that end in the first word and in the word that follows.
  row.put("first_order_gain",
          (first_order < 0 ? next_order : first_order) - states_[edit.begin + 1].matched);
  row.put("next_order_gain", next_order - states_[edit.end + 1].matched);
  row.put("next_order", next_order);
  row.put("segment_mean", kLogPerCost * costs_.back() / (segment_.size() + 1));
}

}  // namespace ape
