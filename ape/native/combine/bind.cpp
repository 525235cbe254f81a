#include <nanobind/stl/vector.h>

#include "combine/candidates.hpp"
#include "combine/cues.hpp"
#include "combine/network.hpp"
#include "combine/trees.hpp"
#include "search/nbest_binding.hpp"

namespace ape {
namespace {

using VoteFields = std::vector<std::tuple<RaggedView, Span<int64_t>, Span<float>>>;

std::vector<Votes> as_votes(const VoteFields& fields) {
  std::vector<Votes> systems;
  for (const auto& [hypotheses, starts, posteriors] : fields)
    systems.push_back({hypotheses, starts, posteriors});
  return systems;
}

}  // namespace

void bind_combine(nb::module_ module) {
  nb::class_<Networks>(module, "Networks")
      .def(
          "__init__",
          [](Networks* self, const Batch& batch, const VoteFields& systems) {
            new (self) Networks(batch, as_votes(systems));
          },
          nb::keep_alive<1, 2>(), WithoutGil())
      .def(
          "decode",
          [](const Networks& networks, Span<float> weights, int beam, int count) {
            return nbest_fields(networks.decode(weights, beam, count), networks.feature_count());
          },
          WithoutGil());

  module.def(
      "find_candidates",
      [](const Batch& batch, const VoteFields& systems) {
        Candidates found = find_candidates(batch, as_votes(systems));
        return std::tuple(
            Array<int32_t>{std::move(found.edits.places), 3}, std::move(found.edits.outputs),
            Array<uint32_t>{std::move(found.proposers)}, Array<float>{std::move(found.features)});
      },
      WithoutGil());

  module.def(
      "examine_edits",
      [](const Batch& batch, Span<int32_t> places, RaggedView outputs) {
        Examination found = examine_edits(batch, places, outputs);
        return std::tuple(Array<float>{std::move(found.features)}, std::move(found.cues));
      },
      WithoutGil());

  module.def(
      "fit_cues",
      [](RaggedView rows, Span<float> gains, Span<uint32_t> groups, int threads) {
        CueFit fit = fit_cues(rows, gains, groups, threads);
        return std::tuple(Array<int16_t>{std::move(fit.weights)},
                          Array<float>{std::move(fit.held_out), kCueScores});
      },
      WithoutGil());

  module.def(
      "weigh_cues",
      [](Span<int16_t> weights, RaggedView rows) {
        return Array<float>{weigh_cues(weights, rows), kCueScores};
      },
      WithoutGil());

  module.def(
      "compare_with_rivals",
      [](Span<int32_t> places, RaggedView rows, Span<float> scores) {
        return Array<float>{compare_with_rivals(places, rows, scores), kRivalColumns};
      },
      WithoutGil());

  module.def(
      "measure_gains",
      [](RaggedView mt, RaggedView pe, Span<int32_t> places, RaggedView outputs) {
        return Array<float>{measure_gains(mt, pe, places, outputs), kGainColumns};
      },
      WithoutGil());

  module.def(
      "choose_edits",
      [](Span<int32_t> places, Span<float> values) {
        return Array<int64_t>{choose_edits(places, values)};
      },
      WithoutGil());

  module.def(
      "predict",
      [](Span<uint32_t> roots, Span<uint32_t> depths, Span<uint32_t> features,
         Span<uint32_t> children, Span<float> values, Span<float> rows, size_t columns) {
        return Array<float>{
            Trees{roots, depths, features, children, values}.predict(rows, columns)};
      },
      WithoutGil());
}

}  // namespace ape
