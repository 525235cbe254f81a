#include "search/ranked_options.hpp"

namespace ape {
namespace {

class Chart {
 public:
  Chart(int size, Span<Option> phrases, Span<Option> gap_rules, Span<float> weights, Beam beam,
        Forest& forest)
      : phrases_(size, phrases, weights),
        gap_rules_(size, gap_rules, weights),
        beam_(beam),
        forest_(forest),
        inner_(gap_rules.empty() ? 0 : size * kMaxRuleSpan, kNothing) {}

  // The node for words [begin, end). Anchored ones are made in order, so that of `end` words is
  // anchored[end].
  int build(int begin, int end, const std::vector<int>* anchored) {
    const int limit = beam_.at(anchored);
    auto for_each_edge = [&](auto visit) {
      for (int split = std::max(begin, end - kMaxRuleSpan); split < end; ++split) {
        for (const RankedOptions* options : {&phrases_, &gap_rules_}) {
          for (const RankedOption& ranked : options->best(split, end, limit)) {
            Edge edge = ranked.edge(anchored         ? (*anchored)[split]
                                    : split == begin ? kNothing
                                                     : inner(begin, split));
            for (int g = 0; g < ranked.option->gap_count; ++g) {
              edge.gaps[g] = inner(ranked.option->gaps[g].begin, ranked.option->gaps[g].end);
            }
            visit(edge);
          }
        }
      }
    };
    // A node's edges lie side by side, so the nodes that they use are made first.
    if (!inner_.empty()) for_each_edge([](const Edge&) {});
    for_each_edge([&](const Edge& edge) { forest_.edges.push_back(edge); });
    return forest_.end_node(anchored);
  }

 private:
  int inner(int begin, int end) {
    int& node = inner_[begin * kMaxRuleSpan + end - begin - 1];
    if (node == kNothing) node = build(begin, end, nullptr);
    return node;
  }

  RankedOptions phrases_, gap_rules_;
  Beam beam_;
  Forest& forest_;
  std::vector<int> inner_;
};

}  // namespace

void build_chart_forest(int size, Span<Option> phrases, Span<Option> gap_rules, Span<float> weights,
                        Beam beam, Forest& forest) {
  forest.start();
  Chart chart(size, phrases, gap_rules, weights, beam, forest);
  std::vector<int> anchored{0};
  for (int end = 1; end <= size; ++end) anchored.push_back(chart.build(0, end, &anchored));
  forest.finish({anchored.back()});
}

}  // namespace ape
