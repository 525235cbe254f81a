#include "align/remainder.hpp"

#include <tuple>

#include "align/rows.hpp"

namespace ape::align {
namespace {

// Runs start at most this far from the diagonal, which keeps the search linear in very long pairs.
constexpr size_t kBand = 256;

struct Run {
  size_t input, output, length, off_diagonal;
};

// The maximal common runs: longest first, then nearest the diagonal.
std::vector<Run> common_runs(Words input, Words output, size_t shortest) {
  std::vector<Run> runs;
  for (size_t i = 0; i + shortest <= input.size(); ++i) {
    const size_t centre = i * output.size() / input.size();
    const size_t end = std::min(output.size(), centre + kBand);
    for (size_t j = centre - std::min(centre, kBand); j < end; ++j) {
      if (input[i] != output[j] || (i && j && input[i - 1] == output[j - 1])) continue;
      const auto stop = std::mismatch(&input[i], input.end(), &output[j], output.end());
      const size_t length = stop.first - &input[i];
      if (length < shortest) continue;
      runs.push_back({i, j, length, std::max(j, centre) - std::min(j, centre)});
    }
  }
  std::sort(runs.begin(), runs.end(), [](const Run& a, const Run& b) {
    return std::tie(b.length, a.off_diagonal, a.input, a.output) <
           std::tie(a.length, b.off_diagonal, b.input, b.output);
  });
  return runs;
}

void find_anchors(Words input, Words output, size_t shortest, std::vector<Link>& anchors) {
  if (input == output) {
    for (size_t i = 0; i < input.size(); ++i) anchors.push_back(make_link(i, i));
    return;
  }
  std::vector<char> input_taken(input.size()), output_taken(output.size());
  for (const Run& run : common_runs(input, output, shortest)) {
    // Longer runs may have taken some of its words; each stretch still free counts on its own.
    for (size_t from = 0, to = 0; from < run.length; from = ++to) {
      while (to < run.length && !input_taken[run.input + to] && !output_taken[run.output + to])
        ++to;
      if (to - from < shortest) continue;
      for (size_t k = from; k < to; ++k) {
        input_taken[run.input + k] = output_taken[run.output + k] = true;
        if (k > from && k + 1 < to) anchors.push_back(make_link(run.input + k, run.output + k));
      }
    }
  }
}

}  // namespace

Remainder::Remainder(RaggedView inputs, RaggedView outputs, size_t shortest_run,
                     size_t longest_piece, int threads) {
  require_pairs(inputs, outputs, size_t{1} << 16);
  require(longest_piece > 0, "a piece holds at least one word");
  anchors_ = collect_sets(inputs.size(), threads, [&](size_t row, std::vector<Link>& links, int) {
    if (shortest_run) find_anchors(inputs[row], outputs[row], shortest_run, links);
  });
  std::vector<char> anchored;
  std::vector<uint32_t> left[2];
  for (size_t row = 0; row < inputs.size(); ++row) {
    const Words sides[2] = {inputs[row], outputs[row]};
    for (int side : {0, 1}) {
      anchored.assign(sides[side].size(), false);
      for (Link link : anchors_[row]) anchored[side ? link_output(link) : link_input(link)] = true;
      left[side].clear();
      for (uint32_t k = 0; k < anchored.size(); ++k) {
        if (!anchored[k]) left[side].push_back(k);
      }
    }
    const size_t pieces =
        (std::max(left[0].size(), left[1].size()) + longest_piece - 1) / longest_piece;
    for (size_t piece = 0; piece < pieces; ++piece) {
      auto part = [&](int side) {
        const Span<uint32_t> all = left[side];
        return all.slice(all.size() * piece / pieces, all.size() * (piece + 1) / pieces);
      };
      if (part(0).empty() || part(1).empty()) continue;
      for (int side : {0, 1}) {
        positions_[side].add(part(side));
        for (uint32_t k : part(side)) words_[side].values.push_back(sides[side][k]);
        words_[side].end_row();
      }
    }
    first_piece_.push_back(words_[0].size());
  }
}

Ragged Remainder::restore(RaggedView piece_links, int threads) const {
  require(piece_links.size() == words_[0].size(), "there must be one row of links a piece");
  return collect_sets(anchors_.size(), threads, [&](size_t row, std::vector<Link>& links, int) {
    links.assign(anchors_[row].begin(), anchors_[row].end());
    for (size_t piece = first_piece_[row]; piece < first_piece_[row + 1]; ++piece) {
      const Span<uint32_t> input = positions_[0][piece], output = positions_[1][piece];
      for (Link link : piece_links[piece]) {
        const size_t i = link_input(link), j = link_output(link);
        require(i < input.size() && j < output.size(), "a link lies outside its piece");
        links.push_back(make_link(input[i], output[j]));
      }
    }
  });
}

}  // namespace ape::align
