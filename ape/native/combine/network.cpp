#include "combine/network.hpp"

#include <numeric>

#include "metrics/bleu.hpp"
#include "metrics/ter.hpp"

namespace ape {
namespace {

// Each system's say in the choice of the backbone, whose word order all outputs must take. With a
// full say the raw MT would favour whichever system corrects least, and only `hiero` reorders much.
float say_of(size_t system) { return system == 0 ? 0.1f : system == 2 ? 2 : 1; }

struct Voter {
  Words words;
  size_t system;
  float posterior;
};

// The best output of one system that has the highest expected BLEU against all outputs.
Words minimum_risk_backbone(const std::vector<Voter>& voters, Bleu& bleu) {
  std::vector<std::pair<Words, double>> candidates;
  for (size_t v = 0; v < voters.size(); ++v) {
    const bool first = v == 0 || voters[v].system != voters[v - 1].system;
    auto is_same = [&](const auto& other) { return other.first == voters[v].words; };
    if (first && std::none_of(candidates.begin(), candidates.end(), is_same)) {
      candidates.emplace_back(voters[v].words, 0);
    }
  }
  if (candidates.size() == 1) return candidates[0].first;
  for (const Voter& voter : voters) {
    bleu.set_reference(voter.words);
    const float share = voter.posterior * say_of(voter.system);
    for (auto& [words, gain] : candidates) gain += share * bleu_score(bleu.statistics(words), true);
  }
  return std::max_element(candidates.begin(), candidates.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

}  // namespace

void Networks::vote(Slot& slot, Words words, size_t system, float posterior) const {
  auto arc =
      std::find_if(slot.begin(), slot.end(), [&](const Arc& a) { return Words(a.words) == words; });
  if (arc == slot.end()) {
    arc = slot.insert(arc, {{words.begin(), words.end()}, std::vector<float>(feature_count_)});
  }
  arc->features[kFirstSystem + system] += posterior;
}

Networks::Networks(const Batch& batch, const std::vector<Votes>& systems)
    : batch_(batch), feature_count_(kFirstSystem + systems.size()) {
  require(!systems.empty(), "no systems to combine");
  for (const Votes& votes : systems) {
    votes.check(batch.segments.size());
    for (Word word : votes.hypotheses.values)
      require(word < kFirstGap, "a word id is out of range");
  }
  Bleu bleu;
  Ter ter;
  std::vector<Voter> voters;
  std::vector<Link> links;
  std::vector<std::vector<Word>> placed;
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    voters.clear();
    for (size_t system = 0; system < systems.size(); ++system) {
      const Votes& votes = systems[system];
      for (int64_t row = votes.starts[s]; row < votes.starts[s + 1]; ++row) {
        voters.push_back({votes.hypotheses[row], system, votes.posteriors[row]});
      }
    }
    const Words backbone = minimum_risk_backbone(voters, bleu);
    ter.set_reference(backbone);
    // Odd slots face the backbone's words; even ones hold what is inserted between them.
    std::vector<Slot> slots(2 * backbone.size() + 1);
    placed.resize(std::max(placed.size(), slots.size()));
    for (const Voter& voter : voters) {
      ter.links(voter.words, links);
      auto link = links.begin();
      for (size_t i = 0, gap = 0; i < voter.words.size(); ++i) {
        const bool linked = link != links.end() && size_t(link_input(*link)) == i;
        if (linked) gap = 2 * link_output(*link++) + 2;
        placed[gap - linked].push_back(voter.words[i]);
      }
      for (size_t k = 0; k < slots.size(); ++k) {
        vote(slots[k], placed[k], voter.system, voter.posterior);
        placed[k].clear();
      }
    }
    std::vector<Slot>& network = networks_.emplace_back();
    for (size_t k = 0; k < slots.size(); ++k) {
      Slot& slot = slots[k];
      if (slot.size() == 1 && slot[0].words.empty()) continue;
      for (auto& [words, features] : slot) {
        const float votes = std::accumulate(features.begin() + kFirstSystem, features.end(), 0.0f);
        features[kArcWords] = words.size();
        features[kBackboneArcs] = Words(words) == backbone.slice(k / 2, (k + 1) / 2);
        features[kEmptyArcs] = words.empty();
        features[kLogPosterior] = std::log(votes / systems.size() + 1e-3f);
      }
      network.push_back(std::move(slot));
    }
  }
}

NBest Networks::decode(Span<float> weights, int beam, int count) const {
  require(weights.size() == feature_count_, "wrong number of weights");
  return batch_.decode(weights, beam, count, [&](size_t s, Forest& forest) {
    forest.start();
    int node = 0;
    for (const Slot& slot : networks_[s]) {
      for (const auto& [words, features] : slot) {
        forest.edges.push_back({node,
                                {kNothing, kNothing},
                                words,
                                features.data(),
                                0,
                                dot(weights, features.data()),
                                0});
      }
      node = forest.end_node(true);
    }
    forest.finish({node});
  });
}

}  // namespace ape
