#include <cstring>

#include "base/binding.hpp"
#include "base/blocks.hpp"
#include "metrics/bleu.hpp"
#include "metrics/meteor.hpp"
#include "metrics/ter.hpp"

namespace ape {
namespace {

constexpr size_t kBleuColumns = sizeof(BleuStatistics) / sizeof(int32_t);
constexpr size_t kChrfOrder = 6;

// The bytes of measure(metric, hypothesis) for each row. A run of equal references, as an n-best
// list has, is prepared once.
template <class Metric, class Measure>
Array<int32_t> measure_rows(RaggedView hypotheses, RaggedView references, int threads,
                            Measure measure) {
  require_pairs(hypotheses, references, INT32_MAX);
  constexpr size_t columns = sizeof(std::invoke_result_t<Measure, Metric&, Words>) / 4;
  Array<int32_t> table{std::vector<int32_t>(hypotheses.size() * columns),
                       columns > 1 ? columns : 0};
  for_blocks(hypotheses.size(), threads, [&](size_t, size_t first, size_t end, int) {
    Metric metric;
    for (size_t row = first; row < end; ++row) {
      if (row == first || references[row] != references[row - 1]) {
        metric.set_reference(references[row]);
      }
      const auto result = measure(metric, hypotheses[row]);
      std::memcpy(&table.values[row * columns], &result, sizeof result);
    }
  });
  return table;
}

// Collects what link(scratch, row, links) leaves in `links` for each row.
template <class Scratch, class Linker>
Ragged link_rows(RaggedView hypotheses, RaggedView references, int threads, Linker link) {
  require_pairs(hypotheses, references, INT32_MAX);
  std::vector<Scratch> workers(std::max(threads, 1));
  return collect_sets(hypotheses.size(), threads, [&](size_t row, auto& links, int worker) {
    link(workers[worker], row, links);
  });
}

Array<int32_t> ter_edits(RaggedView hypotheses, RaggedView references, int threads) {
  return measure_rows<Ter>(hypotheses, references, threads,
                           [](Ter& ter, Words words) { return int32_t{ter.edits(words)}; });
}

Ragged ter_links(RaggedView hypotheses, RaggedView references, int threads) {
  return link_rows<Ter>(hypotheses, references, threads, [&](Ter& ter, size_t row, auto& links) {
    ter.set_reference(references[row]);
    ter.links(hypotheses[row], links);
  });
}

Array<int32_t> bleu_statistics(RaggedView hypotheses, RaggedView references, int threads) {
  return measure_rows<Bleu>(hypotheses, references, threads,
                            [](Bleu& bleu, Words words) { return bleu.statistics(words); });
}

Array<double> bleu_scores(Span<int32_t> statistics, bool sentence) {
  require(statistics.size() % kBleuColumns == 0, "BLEU statistics have ten columns");
  Array<double> scores;
  for (size_t start = 0; start < statistics.size(); start += kBleuColumns) {
    BleuStatistics row;
    std::memcpy(&row, &statistics[start], sizeof row);
    scores.values.push_back(bleu_score(row, sentence));
  }
  return scores;
}

Array<int32_t> chrf_matches(RaggedView hypotheses, RaggedView references, int threads) {
  using Matcher = NgramMatcher<kChrfOrder>;
  return measure_rows<Matcher>(hypotheses, references, threads,
                               [](Matcher& matcher, Words text) { return matcher.matches(text); });
}

template <class Table, auto Match>
Ragged extend_links(RaggedView hypotheses, RaggedView references, RaggedView earlier, Table table,
                    int threads) {
  require(earlier.size() == hypotheses.size(), "each hypothesis needs one row of links");
  return link_rows<MeteorStage>(hypotheses, references, threads,
                                [&](MeteorStage& stage, size_t row, auto& links) {
                                  links.assign(earlier[row].begin(), earlier[row].end());
                                  (stage.*Match)(hypotheses[row], references[row], table, links);
                                });
}

}  // namespace

void bind_metrics(nb::module_ module) {
  module.def("ter_edits", ter_edits, WithoutGil());
  module.def("ter_links", ter_links, WithoutGil());
  module.def("bleu_statistics", bleu_statistics, WithoutGil());
  module.def("bleu_scores", bleu_scores, WithoutGil());
  module.def("chrf_matches", chrf_matches, WithoutGil());
  module.def("match_keys", extend_links<Span<uint32_t>, &MeteorStage::match_keys>, WithoutGil());
  module.def("match_senses", extend_links<RaggedView, &MeteorStage::match_senses>, WithoutGil());
}

}  // namespace ape
