#include <nanobind/stl/tuple.h>

#include "align/aligner.hpp"
#include "align/anchoring.hpp"
#include "align/links.hpp"
#include "align/trainer.hpp"
#include "base/binding.hpp"
#include "base/blocks.hpp"

namespace ape {
namespace {

using namespace align;
using namespace nb::literals;

template <class Row>
Array<float> as_floats(Span<Row> rows) {
  const auto* values = reinterpret_cast<const float*>(rows.data());
  const size_t columns = sizeof(Row) / sizeof(float);
  return {{values, values + rows.size() * columns}, columns};
}

template <class Row>
Span<Row> as_rows(Span<float> values) {
  require(values.size() * sizeof(float) % sizeof(Row) == 0,
          "an array of the alignment model has the wrong shape");
  return as_records<Row>(values);
}

using StoredModel = std::tuple<RaggedView, Span<float>, Span<float>, Span<float>>;

Aligner aligner_of(Method method, const StoredModel& model) {
  const auto& [table, translations, words, positions] = model;
  return {method,
          table,
          {as_rows<Translation>(translations), as_rows<WordParameters>(words),
           as_rows<PositionParameters>(positions)}};
}

void require_link_rows(std::initializer_list<RaggedView> alignments, size_t rows) {
  for (RaggedView links : alignments) {
    require(links.size() == rows, "the alignments differ in their number of rows");
    for (size_t row = 0; row < rows; ++row) {
      require(std::is_sorted(links[row].begin(), links[row].end()), "links must be sorted");
    }
  }
}

void bind_models(nb::module_ module) {
  nb::enum_<Method>(module, "Method")
      .value("FAST_ALIGN", Method::kFastAlign)
      .value("AGREEMENT", Method::kAgreement)
      .value("SYMMETRISED", Method::kSymmetrised);
  nb::class_<Cooccurrences>(module, "Cooccurrences")
      .def(nb::init<RaggedView, RaggedView, size_t, int>(), WithoutGil());
  nb::class_<Trainer>(module, "Trainer")
      .def(nb::init<const Cooccurrences&, float, float>(), nb::keep_alive<1, 2>())
      .def(
          "copy", [](const Trainer& trainer) { return trainer; }, nb::keep_alive<0, 1>())
      .def("iterate", &Trainer::iterate, "method"_a, "variational"_a, "threads"_a, WithoutGil())
      .def(
          "model",
          [](const Trainer& trainer, float least) {
            auto [table, translations] = trainer.pruned(least);
            return std::tuple(std::move(table), as_floats<Translation>(translations),
                              as_floats(trainer.parameters().words),
                              as_floats(trainer.parameters().positions));
          },
          WithoutGil());
  module.def(
      "align",
      [](Method method, StoredModel model, RaggedView inputs, RaggedView outputs, float threshold,
         int threads) {
        return aligner_of(method, model).align(inputs, outputs, threshold, threads);
      },
      WithoutGil());
  module.def(
      "posteriors",
      [](Method method, StoredModel model, Words input, Words output) {
        return Array<float>{aligner_of(method, model).posteriors(input, output), 2};
      },
      WithoutGil());
}

void bind_links(nb::module_ module) {
  nb::class_<Anchoring>(module, "Anchoring")
      .def(nb::init<RaggedView, RaggedView, size_t, size_t, int>(), WithoutGil())
      .def("inputs", [](const Anchoring& anchoring) { return anchoring.inputs(); })
      .def("outputs", [](const Anchoring& anchoring) { return anchoring.outputs(); })
      .def("restore", &Anchoring::restore, WithoutGil());
  module.def(
      "grow_diag_final_and",
      [](RaggedView forward, RaggedView backward, int threads) {
        require_link_rows({forward, backward}, forward.size());
        return collect_sets(forward.size(), threads, [&](size_t row, auto& links, int) {
          grow_diag_final_and(forward[row], backward[row], links);
        });
      },
      WithoutGil());
  module.def(
      "enlarge",
      [](RaggedView given, RaggedView inputs, RaggedView outputs, uint8_t longest, int threads) {
        require_pairs(inputs, outputs, size_t{1} << 16);
        require_link_rows({given}, inputs.size());
        return collect_sets(given.size(), threads, [&](size_t row, auto& links, int) {
          enlarge(given[row], inputs[row].size(), outputs[row].size(), longest, links);
        });
      },
      WithoutGil());
  module.def(
      "hybrid",
      [](RaggedView standard, RaggedView second, RaggedView third, RaggedView ter,
         RaggedView meteor, int threads) {
        require_link_rows({standard, second, third, ter, meteor}, standard.size());
        return collect_sets(standard.size(), threads, [&](size_t row, auto& links, int) {
          hybrid(standard[row], second[row], third[row], ter[row], meteor[row], links);
        });
      },
      WithoutGil());
}

}  // namespace

void bind_align(nb::module_ module) {
  bind_models(module);
  bind_links(module);
}

}  // namespace ape
