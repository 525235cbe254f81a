// The hypergraph that every system builds and that cube pruning searches.
#pragma once

#include "search/options.hpp"

namespace ape {

// A node's text is that of `prefix` followed by `output`, with its gaps filled from other nodes.
struct Edge {
  int prefix;  // kNothing, or a node.
  int gaps[2];
  Words output;
  const float* features;  // All of the system's, with zeros for the first kSearchFeatures.
  float distortion;
  float score;  // Without the language models.
  float lm_estimate;
  uint16_t begin = 0, end = 0;  // The input words that a rule stands for, its gaps included.
};
constexpr int kNothing = -1;

struct Node {
  size_t first_edge, end_edge;
  // An anchored node starts at the start of the sentence. Any other one fills a gap.
  bool anchored;
};

// Nodes follow the nodes that they use. Node 0 is the empty start and the last is the whole text.
struct Forest {
  std::vector<Node> nodes;
  std::vector<Edge> edges;

  void start() {
    edges.clear();
    nodes.assign(1, {0, 0, true});
  }
  // Makes a node of the edges added since the last one.
  int end_node(bool anchored) {
    nodes.push_back({nodes.back().end_edge, edges.size(), anchored});
    return nodes.size() - 1;
  }
  // Ends the sentence after each of these nodes.
  void finish(const std::vector<int>& complete) {
    for (int node : complete) {
      edges.push_back({node, {kNothing, kNothing}, {&kBoundary, 1}, nullptr, 0, 0, 0});
    }
    end_node(true);
  }
};

inline float dot(Span<float> weights, const float* features) {
  float sum = 0;
  for (size_t k = kSearchFeatures; k < weights.size(); ++k) sum += weights[k] * features[k];
  return sum;
}

// How many of its options a span offers, and how many items cube pruning pops, at a node.
struct Beam {
  int anchored;
  int inner() const { return (anchored + 4) / 5; }
  int at(bool is_anchored) const { return is_anchored ? anchored : inner(); }
};

// Phrases in any order within the distortion limit, as in Moses.
void build_phrase_forest(const Segment& segment, Span<Option> phrases, Span<float> weights,
                         Beam beam, int distortion_limit, Forest& forest);
// A chart of spans: glue rules join phrases and gap rules, whose gaps hold the same again.
void build_chart_forest(int size, Span<Option> phrases, Span<Option> gap_rules, Span<float> weights,
                        Beam beam, Forest& forest);

}  // namespace ape
