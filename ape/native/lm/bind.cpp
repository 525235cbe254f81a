#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "base/binding.hpp"
#include "lm/kneser_ney.hpp"
#include "lm/ngram_model.hpp"

namespace ape {
namespace {

template <class Slot>
Ragged word_costs(Span<uint32_t> unigrams, Span<Slot> ngrams, RaggedView sentences) {
  const NgramModel model(unigrams, ngrams);
  Ragged costs;
  for (size_t s = 0; s < sentences.size(); ++s) {
    NgramState state = model.sentence_start();
    for (Word word : sentences[s]) costs.values.push_back(model.cost(state, word));
    costs.values.push_back(model.cost(state, kBoundary));
    costs.end_row();
  }
  return costs;
}

}  // namespace

void bind_lm(nb::module_ module) {
  module.attr("COSTS_PER_LOG10") = kCostsPerLog10;

  module.def(
      "estimate",
      [](RaggedView sentences, int order, bool list, int threads) {
        EstimatedModel model = estimate_kneser_ney(sentences, order, list, threads);
        std::vector<Array<uint32_t>> listing;
        for (auto& rows : model.listing) listing.push_back({std::move(rows), listing.size() + 2});
        return std::tuple(Array<uint32_t>{std::move(model.unigrams)},
                          Array<uint64_t>{std::move(model.table)}, model.fallback_orders,
                          std::move(listing));
      },
      WithoutGil());

  module.def(
      "narrowed", [](Span<uint64_t> table) { return Array<uint32_t>{narrowed(table)}; },
      WithoutGil());

  module.def("word_costs", &word_costs<uint64_t>, WithoutGil());
  module.def("word_costs", &word_costs<uint32_t>, WithoutGil());
}

}  // namespace ape
