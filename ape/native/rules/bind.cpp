#include <nanobind/stl/tuple.h>

#include "rules/edit_history.hpp"
#include "rules/grammar.hpp"
#include "rules/link_finder.hpp"
#include "rules/named_arrays_binding.hpp"

namespace ape {

void bind_rules(nb::module_ module) {
  using Numbers = Array<uint32_t>;
  using Table = Array<uint64_t>;

  module.def(
      "project_links",
      [](RaggedView input, RaggedView output, RaggedView links, bool backward) {
        return Numbers{project_links(input, output, links, backward)};
      },
      WithoutGil());

  module.def(
      "project_gaps",
      [](RaggedView mt, RaggedView pe, Span<uint32_t> traits) {
        return Numbers{project_gaps(mt, pe, TraitTable(traits))};
      },
      WithoutGil());

  module.def(
      "project_sources",
      [](RaggedView source, RaggedView mt, RaggedView links, Span<uint32_t> traits) {
        return Numbers{project_sources(source, mt, links, TraitTable(traits))};
      },
      WithoutGil());

  module.def(
      "count_lexicon",
      [](RaggedView input, RaggedView output, RaggedView links) {
        LexiconCounts counts = count_lexicon(input, output, links);
        return std::tuple(Table{std::move(counts.pairs)}, Numbers{std::move(counts.totals)});
      },
      WithoutGil());

  module.def(
      "extract_grammar",
      [](const NamedArrays& arrays, int threads) {
        const SuffixArray mt = arrays.suffix_array("mt"), pe = arrays.suffix_array("pe");
        GrammarArrays grammar = extract_grammar(arrays.aligned("mt_pe", mt, pe), threads);
        return std::tuple(Table{std::move(grammar.prefixes)}, Numbers{std::move(grammar.patterns)},
                          Numbers{std::move(grammar.rules)});
      },
      WithoutGil());

  module.def(
      "find_links",
      [](const NamedArrays& arrays, RaggedView sources, RaggedView mt) {
        require(sources.size() == mt.size(), "unequal row counts");
        const Lexicon lexicon = arrays.lexicon("source_mt");
        const TraitTable traits(arrays.u32("traits"));
        Ragged links;
        for (size_t s = 0; s < mt.size(); ++s)
          links.add(find_links(sources[s], mt[s], lexicon, traits));
        return links;
      },
      WithoutGil());
}

}  // namespace ape
