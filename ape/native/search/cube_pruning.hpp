// Adds the language models to a forest (Huang and Chiang 2007) and reads off its best texts.
#pragma once

#include <optional>

#include "base/scratch_map.hpp"
#include "search/derivation.hpp"
#include "search/forest.hpp"

namespace ape {

// ape.search.nbest.NBest.
struct NBest {
  Ragged hypotheses;
  std::vector<float> features;
  std::vector<int64_t> starts{0};
  std::optional<Derivations> derivations;  // Filled in if it is there.
};

// Holds its memory from one segment to the next. A class LM with weight 0 is not consulted.
class CubePruner {
 public:
  CubePruner(const Knowledge& knowledge, const TraitTable& traits, Span<float> weights, Beam beam)
      : knowledge_(knowledge), traits_(traits), weights_(weights), beam_(beam) {}

  // Appends the forest's `count` best distinct texts to `lists`.
  void search(const Forest& forest, int count, NBest& lists) {
    add_language_models(forest);
    read_best(forest, count, lists);
  }

 private:
  // One way to reach an item. Gap items have one text each, so the arcs form a word lattice.
  struct Arc {
    int edge, prefix, gaps[2];
    int word_cost, class_cost, unknown;
    float score;  // Of the best path through this arc.
    int next;
    Range words;  // In words_: what this arc appends.
  };
  // Anchored items merge when the language models cannot tell them apart, others when equal.
  struct Item {
    float score, rule_score;  // With and without the language models.
    int arcs;                 // The best comes first.
    Range words;              // In words_: the whole text of an item that is not anchored.
    NgramState word_state, class_state;
  };
  struct Candidate {
    float priority;
    int edge;
    int ranks[3];  // In the prefix and in each gap.
    bool operator<(const Candidate& other) const { return priority < other.priority; }
  };
  struct Path {
    int arc, rest;  // `rest` leads on to the end of the sentence.
    uint64_t hash;  // Of the words after the arc.
  };

  void add_language_models(const Forest& forest);
  void fill(const Forest& forest, const Node& node);
  float evaluate(const Edge& edge, const Candidate& candidate, bool anchored);
  void read_best(const Forest& forest, int count, NBest& lists);
  void add_rule_features(const Forest& forest, const Arc& arc, float* features) const;
  std::vector<AppliedRule> rules_of(const Forest& forest, int path) const;
  void add_rules(const Forest& forest, const Arc& arc, uint32_t at, uint32_t place,
                 std::vector<AppliedRule>& rules) const;
  void add_gap_rules(const Forest& forest, int item, uint32_t at, uint32_t place,
                     std::vector<AppliedRule>& rules) const;
  int item_at(int node, int rank) const {
    return node == kNothing ? kNothing : node_items_[node].begin + rank;
  }

  const Knowledge& knowledge_;
  const TraitTable& traits_;
  Span<float> weights_;
  Beam beam_;
  std::vector<Item> items_;
  std::vector<Range> node_items_;
  std::vector<Arc> arcs_;
  std::vector<Word> words_;
  std::vector<Candidate> heap_;
  std::vector<Path> paths_;
  ScratchMap seen_;
};

}  // namespace ape
