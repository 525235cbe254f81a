// The edits that lie in a system's outputs and in single rules, and their merging into candidates.
#pragma once

#include "combine/votes.hpp"
#include "search/batch.hpp"
#include "text/word_edits.hpp"

namespace ape {

// Words [begin, end) of a segment become `output`.
struct Proposal {
  int begin, end;
  Words output;
};

// In the order of their segments. An edit may stand more than once.
struct Proposals {
  WordEdits edits;
  // Whether the row only seconds an edit that has been proposed before.
  std::vector<uint8_t> tentative;
  std::vector<float> values;  // kProposalValues for each row.
};
constexpr size_t kProposalValues = 4;

// Values: the output's posterior; that relative to the best's; whether it is the best; whether
// nothing in it touches the edit.
struct Changes : Proposals {
  // Segment by segment, the posterior of a change in the gap before word i (2i) or in it (2i + 1).
  std::vector<float> changed;
  std::vector<float> best_steps;  // By segment.
};
Changes propose_changes(const Batch& batch, const Votes& votes);

// Values: 1; the rule's words around the edit; its log probability, and that given the source.
Proposals propose_rule_cores(const Batch& batch);

struct ProposalsView {
  Span<int32_t> places;
  RaggedView outputs;
  Span<uint8_t> tentative;
};
// The distinct edits that their segments allow, and which of them each proposal is, or -1.
struct Merged {
  WordEdits edits;
  std::vector<int64_t> rows;
};
Merged merge_proposals(const Batch& batch, const std::vector<ProposalsView>& lists);

}  // namespace ape
