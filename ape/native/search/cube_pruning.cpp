#include "search/cube_pruning.hpp"

namespace ape {
namespace {

// Context usually makes words likelier than their estimate, by about this much in natural log.
constexpr float kContextGain = 2;

}  // namespace

void CubePruner::add_language_models(const Forest& forest) {
  arcs_.clear(), words_.clear();
  items_.assign(1, {0,
                    0,
                    kNothing,
                    {},
                    knowledge_.word_lm.sentence_start(),
                    knowledge_.class_lm.sentence_start()});
  node_items_.assign(1, {0, 1});
  for (size_t node = 1; node < forest.nodes.size(); ++node) fill(forest, forest.nodes[node]);
}

// Candidates wait under an estimate, so the language models are asked only about those popped.
void CubePruner::fill(const Forest& forest, const Node& node) {
  heap_.clear(), seen_.clear();
  const float lm_weight = weights_[kWordLm] + weights_[kClassLm] / 2;
  for (size_t e = node.first_edge; e < node.end_edge; ++e) {
    const Edge& edge = forest.edges[e];
    float priority = edge.score + lm_weight * std::min(edge.lm_estimate + kContextGain, 0.0f);
    for (int tail : {edge.prefix, edge.gaps[0], edge.gaps[1]}) {
      if (tail != kNothing) priority += items_[item_at(tail, 0)].score;
    }
    heap_.push_back({priority, int(e), {0, 0, 0}});
  }
  std::make_heap(heap_.begin(), heap_.end());
  const uint32_t first = items_.size();
  for (int pops = beam_.at(node.anchored); pops > 0 && !heap_.empty(); --pops) {
    std::pop_heap(heap_.begin(), heap_.end());
    const Candidate popped = heap_.back();
    heap_.pop_back();
    const Edge& edge = forest.edges[popped.edge];
    const float score = evaluate(edge, popped, node.anchored);
    // Stepping only where all later ranks are 0 reaches each corner of the cube once.
    const int tails[3] = {edge.prefix, edge.gaps[0], edge.gaps[1]};
    for (int d = 2; d >= 0; --d) {
      if (tails[d] != kNothing && popped.ranks[d] + 1 < node_items_[tails[d]].size()) {
        const Item* used = &items_[item_at(tails[d], popped.ranks[d])];
        Candidate next = popped;
        next.priority = score + used[1].score - used[0].score;
        ++next.ranks[d];
        heap_.push_back(next);
        std::push_heap(heap_.begin(), heap_.end());
      }
      if (popped.ranks[d] > 0) break;
    }
  }
  std::sort(items_.begin() + first, items_.end(), [](const Item& a, const Item& b) {
    return a.score != b.score ? a.score > b.score : a.arcs < b.arcs;
  });
  node_items_.push_back({first, uint32_t(items_.size())});
}

float CubePruner::evaluate(const Edge& edge, const Candidate& candidate, bool anchored) {
  Arc arc{candidate.edge,
          item_at(edge.prefix, candidate.ranks[0]),
          {item_at(edge.gaps[0], candidate.ranks[1]), item_at(edge.gaps[1], candidate.ranks[2])},
          0,
          0,
          0,
          0,
          kNothing,
          {}};
  Item item = arc.prefix == kNothing ? Item{} : items_[arc.prefix];
  auto repeat = [&](Range words) {
    for (uint32_t at = words.begin; at < words.end; ++at) words_.push_back(Word(words_[at]));
  };
  const uint32_t text_begin = words_.size();
  if (!anchored) repeat(item.words);
  arc.words.begin = words_.size();
  float rule_score = edge.score;
  for (Word symbol : edge.output) {
    if (is_gap(symbol)) {
      const Item& filler = items_[arc.gaps[symbol - kFirstGap]];
      rule_score += filler.rule_score;
      repeat(filler.words);
    } else {
      words_.push_back(symbol);
    }
  }
  arc.words.end = words_.size();
  for (uint32_t at = arc.words.begin; at < arc.words.end; ++at) {
    const Word word = words_[at];
    arc.word_cost += knowledge_.word_lm.cost(item.word_state, word);
    arc.unknown += item.word_state.matched == 0;
    if (weights_[kClassLm] == 0) continue;
    arc.class_cost += knowledge_.class_lm.cost(item.class_state, traits_.word_class(word));
  }
  item.rule_score += rule_score;
  arc.score = item.score +=
      rule_score + weights_[kUnknownWords] * arc.unknown +
      kLogPerCost * (weights_[kWordLm] * arc.word_cost + weights_[kClassLm] * arc.class_cost);
  item.arcs = arcs_.size();
  item.words = {text_begin, arc.words.end};

  const uint64_t key = anchored ? item.class_state.hash(item.word_state.hash(1))
                                : hash_words(Words(words_).slice(text_begin, arc.words.end));
  const size_t twin = seen_.find_or_add(key, items_.size());
  if (twin == items_.size()) {
    items_.push_back(item);
  } else if (item.score > items_[twin].score) {
    arc.next = items_[twin].arcs;
    items_[twin] = item;
  } else {
    arc.next = std::exchange(arcs_[items_[twin].arcs].next, item.arcs);
  }
  arcs_.push_back(arc);
  return arc.score;
}

}  // namespace ape
