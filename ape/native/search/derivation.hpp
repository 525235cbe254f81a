// How each hypothesis was made: its rules, and the links between its words and the input's.
#pragma once

#include "search/segment.hpp"

namespace ape {

struct AppliedRule {
  uint32_t begin, end, output_begin, output_end;  // Its gaps included.
  uint32_t place;  // 0 at the top, and 2 * r + g + 1 inside gap g of rule r.
};

// A row for each hypothesis.
struct Derivations {
  std::vector<std::vector<AppliedRule>> rules;  // In output order, a rule before those in its gaps.
  Ragged links;
  // The sparse features of Green et al. (2014), as hashes that do not depend on word ids.
  Ragged link_features;

  // Adds the links and features of the first hypothesis that has none yet.
  void link_next(const Segment& segment, Words output, const Knowledge& knowledge);
  Ragged packed_rules() const;
};

}  // namespace ape
