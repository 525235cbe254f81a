#include "align/cooccurrences.hpp"

#include <numeric>

#include "align/model.hpp"
#include "base/blocks.hpp"

namespace ape::align {
namespace {

struct Occurrence {
  uint32_t pair, position;
};

}  // namespace

Cooccurrences::Cooccurrences(RaggedView inputs, RaggedView outputs, size_t vocabulary_size,
                             int threads) {
  require_pairs(inputs, outputs, kLongestPiece);
  for (int side : {0, 1}) {
    const RaggedView rows = side ? outputs : inputs;
    sides[side].values.assign(rows.values.begin(), rows.values.end());
    sides[side].starts.assign(rows.starts.begin(), rows.starts.end());
    frequencies[side].resize(vocabulary_size);
    for (Word word : rows.values) {
      require(word < vocabulary_size, "a word lies outside the vocabulary");
      ++frequencies[side][word];
    }
  }
  std::vector<size_t> ends(vocabulary_size);
  std::exclusive_scan(frequencies[0].begin(), frequencies[0].end(), ends.begin(), size_t{0});
  std::vector<Occurrence> occurrences(inputs.values.size());
  for (uint32_t pair = 0; pair < inputs.size(); ++pair) {
    const Words input = inputs[pair];
    require(!input.empty() && !outputs[pair].empty(), "a side of a pair is empty");
    for (uint32_t i = 0; i < input.size(); ++i) occurrences[ends[input[i]]++] = {pair, i};
    first_cell.push_back(first_cell.back() + input.size() * outputs[pair].size());
  }
  require(first_cell.back() <= UINT32_MAX, "too many pairs to train on at once");
  auto occurrences_of = [&](size_t word) {
    return Span<Occurrence>(occurrences).slice(ends[word] - frequencies[0][word], ends[word]);
  };

  // Taking one input word at a time, an array over the output words does the work of a hash table.
  std::vector<std::vector<uint32_t>> notes(std::max(threads, 1));
  table = collect_sets(vocabulary_size, threads, [&](size_t word, auto& met, int worker) {
    std::vector<uint32_t>& last_met_by = notes[worker];
    last_met_by.resize(vocabulary_size, UINT32_MAX);
    for (Occurrence occurrence : occurrences_of(word)) {
      for (Word other : outputs[occurrence.pair]) {
        if (last_met_by[other] != word) met.push_back(other);
        last_met_by[other] = word;
      }
    }
  });
  cells.resize(first_cell.back());
  parallel_for(vocabulary_size, threads, [&](size_t word, int worker) {
    std::vector<uint32_t>& entry_of = notes[worker];
    entry_of.resize(vocabulary_size);
    for (int64_t entry = table.starts[word]; entry < table.starts[word + 1]; ++entry) {
      entry_of[table.values[entry]] = entry;
    }
    for (Occurrence occurrence : occurrences_of(word)) {
      const Words output = outputs[occurrence.pair];
      uint32_t* cell = &cells[first_cell[occurrence.pair] + occurrence.position * output.size()];
      for (Word other : output) *cell++ = entry_of[other];
    }
  });
}

}  // namespace ape::align
