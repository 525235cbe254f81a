#include "rules/lexicon.hpp"

#include "base/scratch_map.hpp"
#include "rules/projection.hpp"

namespace ape {

LexiconCounts count_lexicon(RaggedView input, RaggedView output, RaggedView links) {
  ScratchMap numbers;
  std::vector<std::pair<uint64_t, uint32_t>> pairs;
  std::vector<bool> input_linked(input.values.size()), output_linked(output.values.size());
  for_each_link(input, output, links, [&](size_t s, size_t i, size_t j) {
    const uint64_t key = Lexicon::key(input[s][i], output[s][j]);
    const size_t number = numbers.find_or_add(key, pairs.size());
    if (number == pairs.size()) pairs.emplace_back(key, 0);
    ++pairs[number].second;
    input_linked[input.starts[s] + i] = output_linked[output.starts[s] + j] = true;
  });

  LexiconCounts counts{FingerprintTable::with_room_for(pairs.size() * 5 / 4), {}};
  for (auto [key, count] : pairs) FingerprintTable::set(counts.pairs, key, count);
  auto add_totals = [&](Words words, const std::vector<bool>& linked, int column) {
    for (size_t at = 0; at < words.size(); ++at) {
      const size_t row = size_t{words[at]} * 4;
      if (row >= counts.totals.size()) counts.totals.resize(row + 4);
      counts.totals[row + column] += 1;
      counts.totals[row + column + 1] += !linked[at];
    }
  };
  add_totals(input.values, input_linked, 0);
  add_totals(output.values, output_linked, 2);
  return counts;
}

}  // namespace ape
