// The edits that the systems and single rules propose for a segment.
#pragma once

#include "combine/votes.hpp"
#include "search/batch.hpp"
#include "text/diff.hpp"

namespace ape {

constexpr size_t kVotingSystems = 3;  // Phrase-based, hierarchical, combined.

constexpr size_t kLeadingSystem = 1;

struct Proposal {
  int begin, end;
  Words output;

  struct Support {
    float whole = 0;  // The posterior of the outputs that have this edit and nothing touching it.
    float part = 0;   // That of the outputs that have it at all.
    float best = 0;   // The likeliest of those, relative to the system's best.
    bool in_best = false;
  };
  std::array<Support, kVotingSystems> support{};

  // Whether the hierarchical decoder's best output has this edit, with nothing touching it.
  bool leads = false;

  // Of the rules that make just this edit: how many, and the best of their log probabilities.
  int rules = 0, widest_rule = 0;
  float rule_forward = -20, rule_source = -20;
};

struct Proposals {
  std::vector<Proposal> edits;
  // For each system, the posterior of a change in the gap before word i (2i) or in it (2i + 1).
  std::vector<float> changed[kVotingSystems];
  int best_steps[kVotingSystems];
};

class Proposer {
 public:
  Proposer(const Batch& batch, const std::vector<Votes>& systems);
  const Proposals& propose(size_t segment);

 private:
  Proposal* find(const Segment& segment, int begin, int end, Words output, bool add);
  void add_hypothesis(const Segment& segment, Words hypothesis, size_t system, float posterior,
                      float relative, bool is_best);
  void add_rules(const Segment& segment, Span<Option> options);

  const Batch& batch_;
  const std::vector<Votes>& systems_;
  Proposals found_;
  ScratchMap numbers_;
  std::vector<int> edit_of_number_;
  Differ differ_;
};

}  // namespace ape
