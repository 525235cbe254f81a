#include "adapt/learnt_batch.hpp"
#include "search/nbest_binding.hpp"

namespace ape {
namespace {

void push_pairs(LearntTable& table, RaggedView mt, RaggedView sources, RaggedView pe,
                Span<uint32_t> counted, Span<uint32_t> unknown_traits) {
  const TraitTable traits(table.knowledge.traits, unknown_traits);
  for (RaggedView side : {mt, sources, pe}) {
    require(side.size() == counted.size(), "unequal row counts");
    for (Word word : side.values) require(word < kFirstGap, "a word id is out of range");
    for (size_t s = 0; s < side.size(); ++s)
      require(side[s].size() <= kMaxSentenceLength, "sentence too long");
  }
  for (size_t s = 0; s < mt.size(); ++s) {
    table.push(LearntPair(mt[s], sources[s], pe[s], counted[s], table.knowledge, traits));
  }
}

}  // namespace

void bind_adapt(nb::module_ module) {
  nb::class_<LearntTable>(module, "LearntTable")
      .def(nb::init<const Knowledge&>(), nb::keep_alive<1, 2>())
      .def("push", &push_pairs, WithoutGil())
      .def("pop", &LearntTable::pop);

  nb::class_<BackgroundSeating>(module, "BackgroundSeating")
      .def(nb::init<RaggedView, uint32_t, int>(), WithoutGil());

  nb::class_<PitmanYorModel>(module, "PitmanYorModel")
      .def(nb::init<const BackgroundSeating&>(), nb::keep_alive<1, 2>())
      .def(
          "push",
          [](PitmanYorModel& model, RaggedView sentences) {
            for (size_t s = 0; s < sentences.size(); ++s) model.push(sentences[s]);
          },
          WithoutGil())
      .def("pop", &PitmanYorModel::pop)
      .def("log_probability", [](const PitmanYorModel& model, Word first, Word second, Word word) {
        return model.score(Trigram(first, second, word)).log_probability;
      });

  nb::class_<LearntBatch>(module, "LearntBatch")
      .def(nb::init<const Batch&, const LearntTable*, const PitmanYorModel*>(), nb::arg(),
           nb::arg().none(), nb::arg().none(), nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(),
           nb::keep_alive<1, 4>(), WithoutGil())
      .def(
          "decode",
          [](LearntBatch& batch, bool hierarchical, Span<float> weights, int beam,
             int distortion_limit, int count) {
            return nbest_fields(batch.decode(hierarchical, weights, beam, distortion_limit, count),
                                kLearntFeatureCount);
          },
          WithoutGil());
}

}  // namespace ape
