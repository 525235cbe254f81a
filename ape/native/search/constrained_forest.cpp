#include "search/constrained_forest.hpp"

#include <map>
#include <optional>

#include "search/synthetic_rules.hpp"

namespace ape {
namespace {

class Intersection {
 public:
  Intersection(GuidedChart& chart, const OutputPattern& pattern, Forest& forest)
      : chart_(chart.forest),
        pattern_(pattern),
        synthetic_(chart, pattern),
        forest_(forest),
        states_(pattern.last_state() + 1),
        inner_(chart_.nodes.size()) {}

  // anchored_[words * states_ + state] is the node for that many input words and that state.
  void build() {
    forest_.start();
    std::vector<std::vector<Edge>> arriving(states_);
    int words = 0;
    for (size_t node = 0; node + 1 < chart_.nodes.size(); ++node) {
      if (!chart_.nodes[node].anchored) continue;
      for (Edge edge : edges_of(node)) {
        for (int state = 0; state < states_; ++state) {
          edge.prefix = anchored(edge.begin, state);
          walk(edge, 0, state, [&](const Edge& made, int end) { arriving[end].push_back(made); });
        }
      }
      for (int state = 0; state < states_; ++state) {
        forest_.edges.insert(forest_.edges.end(), arriving[state].begin(), arriving[state].end());
        arriving[state].clear();
        add_synthetic_edges(words, state);
        anchored_.push_back(anchored_.empty() ? 0 : forest_.end_node(true));
      }
      ++words;
    }
    forest_.finish({anchored_.back()});
  }

 private:
  struct Variant {
    int end_state, node;
  };

  int anchored(int words, int state) const { return anchored_[words * states_ + state]; }
  Span<Edge> edges_of(int node) const {
    return Span<Edge>(chart_.edges)
        .slice(chart_.nodes[node].first_edge, chart_.nodes[node].end_edge);
  }

  void add_synthetic_edges(int words, int state) {
    auto add = [&](Span<Edge> edges, int from_words, int from_state) {
      for (Edge edge : edges) {
        edge.prefix = anchored(from_words, from_state);
        edge.begin = from_words, edge.end = words;
        forest_.edges.push_back(edge);
      }
    };
    if (state > 0) add(synthetic_.inserting(state - 1), words, state - 1);
    if (words == 0) return;
    if (state > 0) add(synthetic_.replacing(words - 1, state - 1), words - 1, state - 1);
    // Where the output is free, only real rules remove words.
    if (!pattern_.is_open(state)) add(synthetic_.dropping(words - 1), words - 1, state);
  }

  // Calls arrive(edge, end state) for each way to write the edge's output from symbol `at` on.
  template <class Arrive>
  void walk(const Edge& edge, size_t at, int state, const Arrive& arrive) {
    if (at == edge.output.size()) return arrive(edge, state);
    const Word symbol = edge.output[at];
    if (is_gap(symbol)) {
      for (const Variant& variant : variants(edge.gaps[symbol - kFirstGap], state)) {
        Edge filled = edge;
        filled.gaps[symbol - kFirstGap] = variant.node;
        walk(filled, at + 1, variant.end_state, arrive);
      }
      return;
    }
    if (pattern_.advances(state, symbol)) walk(edge, at + 1, state + 1, arrive);
    if (pattern_.is_open(state)) walk(edge, at + 1, state, arrive);
  }

  // The nodes into which a gap's node splits when its text starts in this state.
  const std::vector<Variant>& variants(int node, int state) {
    if (inner_[node].empty()) inner_[node].resize(states_);
    std::optional<std::vector<Variant>>& known = inner_[node][state];
    if (known) return *known;
    std::map<int, std::vector<Edge>> arriving;
    const std::vector<Variant> start{{state, kNothing}};
    for (Edge edge : edges_of(node)) {
      for (const Variant& prefix : edge.prefix == kNothing ? start : variants(edge.prefix, state)) {
        edge.prefix = prefix.node;
        walk(edge, 0, prefix.end_state,
             [&](const Edge& made, int end) { arriving[end].push_back(made); });
      }
    }
    known.emplace();
    for (const auto& [end_state, edges] : arriving) {
      forest_.edges.insert(forest_.edges.end(), edges.begin(), edges.end());
      known->push_back({end_state, forest_.end_node(false)});
    }
    return *known;
  }

  const Forest& chart_;
  const OutputPattern& pattern_;
  const SyntheticRules synthetic_;
  Forest& forest_;
  const int states_;
  std::vector<int> anchored_;
  std::vector<std::vector<std::optional<std::vector<Variant>>>> inner_;
};

}  // namespace

void build_constrained_forest(GuidedChart& chart, const OutputPattern& pattern, Forest& forest) {
  Intersection(chart, pattern, forest).build();
}

}  // namespace ape
