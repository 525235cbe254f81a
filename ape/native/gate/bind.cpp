#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "base/binding.hpp"
#include "gate/candidates.hpp"
#include "gate/cues.hpp"
#include "gate/trees.hpp"

namespace ape {
namespace {

auto proposal_fields(Proposals& found) {
  return std::tuple(Array<int32_t>{std::move(found.edits.places), 3},
                    std::move(found.edits.outputs), Array<uint8_t>{std::move(found.tentative)},
                    Array<float>{std::move(found.values), kProposalValues});
}

template <auto gather>
auto feature_fields(const Batch& batch, Span<int32_t> places, RaggedView outputs) {
  FeatureTable table = gather(batch, places, outputs);
  return std::tuple(std::move(table.names), Array<float>{std::move(table.values)});
}

}  // namespace

void bind_gate(nb::module_ module) {
  module.attr("ABSENT") = kAbsent;

  module.def(
      "propose_changes",
      [](const Batch& batch, RaggedView hypotheses, Span<int64_t> starts, Span<float> posteriors) {
        Changes found = propose_changes(batch, {hypotheses, starts, posteriors});
        return std::tuple(proposal_fields(found), Array<float>{std::move(found.changed)},
                          Array<float>{std::move(found.best_steps)});
      },
      WithoutGil());

  module.def(
      "propose_rule_cores",
      [](const Batch& batch) {
        Proposals found = propose_rule_cores(batch);
        return proposal_fields(found);
      },
      WithoutGil());

  module.def(
      "merge_proposals",
      [](const Batch& batch,
         const std::vector<std::tuple<Span<int32_t>, RaggedView, Span<uint8_t>>>& fields) {
        std::vector<ProposalsView> lists;
        for (const auto& [places, outputs, tentative] : fields)
          lists.push_back({places, outputs, tentative});
        Merged merged = merge_proposals(batch, lists);
        return std::tuple(Array<int32_t>{std::move(merged.edits.places), 3},
                          std::move(merged.edits.outputs), Array<int64_t>{std::move(merged.rows)});
      },
      WithoutGil());

  module.def("describe_edits", &feature_fields<describe_edits>, WithoutGil());
  module.def("examine_edits", &feature_fields<examine_edits>, WithoutGil());
  module.def("find_cues", &find_cues, WithoutGil());

  module.def(
      "fit_cues",
      [](const std::vector<RaggedView>& parts, Span<float> gains, Span<uint32_t> groups,
         int threads) {
        CueFit fit = fit_cues(parts, gains, groups, threads);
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
      "distances_saved",
      [](RaggedView mt, RaggedView pe, Span<int32_t> places, RaggedView outputs,
         RaggedView spellings) {
        return Array<float>{distances_saved(mt, pe, places, outputs, spellings)};
      },
      WithoutGil());

  module.def(
      "measure_gains",
      [](RaggedView mt, RaggedView pe, Span<int32_t> places, RaggedView outputs, bool is_exact) {
        return Array<float>{measure_gains(mt, pe, places, outputs, is_exact), kGainColumns};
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
