#include <nanobind/stl/tuple.h>

#include "base/binding.hpp"
#include "text/diff.hpp"
#include "text/word_edits.hpp"

namespace ape {

void bind_text(nb::module_ module) {
  using Numbers = Array<uint32_t>;
  module.attr("BOUNDARY") = kBoundary;

  module.def(
      "suffix_array",
      [](RaggedView sentences, int threads) {
        std::vector<Word> text = with_boundaries(sentences);
        SortedSuffixes sorted = sort_suffixes(text, kSortedDepth, threads);
        return std::tuple(Numbers{std::move(text)}, Numbers{std::move(sorted.positions)},
                          Numbers{std::move(sorted.buckets)});
      },
      WithoutGil());

  module.def(
      "diff",
      [](RaggedView inputs, RaggedView outputs, Span<uint32_t> known, Span<uint32_t> unknown) {
        require(inputs.size() == outputs.size(), "unequal row counts");
        const TraitTable traits(known, unknown);
        Differ differ;
        WordEdits edits;
        for (size_t s = 0; s < inputs.size(); ++s) {
          for (const Change& change : differ.changes(inputs[s], outputs[s], traits)) {
            edits.add(s, change.begin, change.end,
                      outputs[s].slice(change.new_begin, change.new_end));
          }
        }
        return std::tuple(Array<int32_t>{std::move(edits.places), 3}, std::move(edits.outputs));
      },
      WithoutGil());
}

}  // namespace ape
