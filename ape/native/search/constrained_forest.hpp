// The one constraint on outputs: a chart, intersected with a pattern (Bar-Hillel et al. 1961).
#pragma once

#include "search/guided_chart.hpp"
#include "search/output_pattern.hpp"

namespace ape {

// Every text of the forest matches the pattern, and there is at least one. Each state of the
// pattern has nodes, and so a beam, of its own: cube pruning cannot lose the last legal hypothesis.
void build_constrained_forest(GuidedChart& chart, const OutputPattern& pattern, Forest& forest);

}  // namespace ape
