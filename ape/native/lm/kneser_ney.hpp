// Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998), as KenLM's lmplz does it.
#pragma once

#include "base/span.hpp"

namespace ape {

struct EstimatedModel {
  std::vector<uint32_t> unigrams;
  std::vector<uint64_t> table;
  // Orders whose counts were too few to give discounts, so that 0.5, 1 and 1.5 were used.
  std::vector<int> fallback_orders;
  // On request, for each order: a row for each n-gram, of its words and then its stored value.
  std::vector<std::vector<uint32_t>> listing;
};

EstimatedModel estimate_kneser_ney(RaggedView sentences, int order, bool list, int threads);

}  // namespace ape
