#include "rules/named_arrays_binding.hpp"
#include "search/batch.hpp"
#include "search/guided_chart.hpp"
#include "search/nbest_binding.hpp"

namespace ape {

void bind_search(nb::module_ module) {
  nb::class_<Knowledge>(module, "Knowledge")
      .def(nb::init<const NamedArrays&, int>(), nb::keep_alive<1, 2>())
      .def_prop_ro("has_sources", &Knowledge::has_sources)
      .def(
          "occurrences",
          [](const Knowledge& knowledge, RaggedView phrases, uint32_t most) {
            Ragged positions;
            for (size_t row = 0; row < phrases.size(); ++row) {
              for (uint32_t at : knowledge.mt.positions_of(phrases[row], most))
                positions.values.push_back(at);
              positions.end_row();
            }
            return positions;
          },
          WithoutGil());

  nb::class_<Batch>(module, "Batch")
      .def(nb::init<const Knowledge&, RaggedView, RaggedView, RaggedView, Span<uint32_t>>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>(),
           nb::keep_alive<1, 6>(), WithoutGil())
      .def(
          "decode_phrases",
          [](const Batch& batch, Span<float> weights, int beam, int distortion_limit, int count,
             bool with_derivations) {
            return derived_fields(
                batch.decode_phrases(weights, beam, distortion_limit, count, with_derivations),
                kFeatureCount);
          },
          WithoutGil())
      .def(
          "decode_hierarchically",
          [](Batch& batch, Span<float> weights, int beam, int count, bool with_derivations) {
            return derived_fields(
                batch.decode_hierarchically(weights, beam, count, with_derivations), kFeatureCount);
          },
          WithoutGil())
      .def(
          "decode_constrained",
          [](Batch& batch, Span<float> weights, int beam, int count, RaggedView guides,
             RaggedView patterns, RaggedView choices) {
            return derived_fields(
                batch.decode_constrained(weights, beam, count, guides, patterns, choices),
                kGuidedFeatureCount);
          },
          WithoutGil())
      .def(
          "alternatives",
          [](const Batch& batch, Span<float> weights, size_t s, Words guide, size_t word) {
            require(weights.size() == kGuidedFeatureCount, "wrong number of weights");
            require(s < batch.segments.size() && word < batch.segments[s].words.size(),
                    "no such word");
            return GuidedChart(batch.segments[s], batch.knowledge, batch.phrases[s], {}, guide,
                               weights)
                .alternatives(word);
          },
          WithoutGil());
}

}  // namespace ape
