#include <cstring>

#include "adapt/edit_evidence.hpp"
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

// Row s of `steps` holds the CueSteps of segment s.
void step_cues(CueLearner& learner, const Knowledge& knowledge, RaggedView mt, RaggedView sources,
               Span<uint32_t> unknown_traits, RaggedView steps, bool backwards) {
  require(mt.size() == sources.size() && mt.size() == steps.size(), "unequal row counts");
  const TraitTable traits(knowledge.traits, unknown_traits);
  for (size_t done = 0; done < mt.size(); ++done) {
    const size_t s = backwards ? mt.size() - 1 - done : done;
    std::vector<CueStep> own(steps[s].size() * sizeof(uint32_t) / sizeof(CueStep));
    if (own.empty()) continue;
    std::memcpy(own.data(), steps[s].data(), own.size() * sizeof(CueStep));
    const Segment segment(mt[s], sources[s], {}, knowledge, traits);
    backwards ? learner.unlearn(segment, own) : learner.learn(segment, own);
  }
}

}  // namespace

void bind_adapt(nb::module_ module) {
  nb::class_<LearntTable>(module, "LearntTable")
      .def(nb::init<const Knowledge&>(), nb::keep_alive<1, 2>())
      .def("push", &push_pairs, WithoutGil())
      .def("pop", &LearntTable::pop)
      .def("pairs_with",
           [](const LearntTable& table, Words phrase) {
             Array<uint32_t> pairs;
             table.for_occurrences(kMtSide, phrase,
                                   [&](uint32_t pair, uint32_t) { pairs.values.push_back(pair); });
             return pairs;
           })
      .def(
          "evidence",
          [](const LearntTable& table, const CueLearner& cues, const Batch& batch,
             Span<int32_t> places, RaggedView outputs, RaggedView hypotheses, Span<int64_t> starts,
             Span<float> posteriors) {
            EditEvidence found = gather_evidence(batch, table, cues, places, outputs,
                                                 {hypotheses, starts, posteriors});
            return std::tuple(Array<int32_t>{std::move(found.edits.places), 3},
                              std::move(found.edits.outputs),
                              Array<float>{std::move(found.columns), kEvidenceColumns},
                              Array<uint32_t>{std::move(found.names), kEditNames});
          },
          WithoutGil());

  nb::class_<CueLearner>(module, "CueLearner")
      .def(nb::init<>())
      .def("step", &step_cues, WithoutGil());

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
