#include "align/anchoring.hpp"

#include <array>
#include <cmath>
#include <tuple>

#include "base/blocks.hpp"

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

using Cut = std::array<size_t, 2>;

// The lengths of the first piece. A good cut parts few identical words, follows one such word on
// both sides, and lies near the diagonal.
Cut first_piece(Words input, Words output, size_t longest) {
  const size_t longer = std::max(input.size(), output.size());
  if (longer <= longest) return {input.size(), output.size()};
  const size_t rows = std::min(input.size(), 2 * longest);
  const size_t columns = std::min(output.size(), 2 * longest);
  // matches(i, j) weighs the identical words before i and j; a repeated word weighs less.
  std::vector<double> sums((rows + 1) * (columns + 1));
  auto matches = [&](size_t i, size_t j) -> double& { return sums[i * (columns + 1) + j]; };
  for (size_t i = 0; i < rows; ++i) {
    const double repeats = std::count(input.begin(), input.begin() + rows, input[i]) *
                           std::count(output.begin(), output.begin() + columns, input[i]);
    double in_row = 0;
    for (size_t j = 0; j < columns; ++j) {
      if (input[i] == output[j]) in_row += 1 / (repeats * repeats);
      matches(i + 1, j + 1) = matches(i, j + 1) + in_row;
    }
  }
  Cut best{1, 1};
  double least = INFINITY;
  for (size_t i = 1; i <= std::min(rows, longest); ++i) {
    for (size_t j = 1; j <= std::min(columns, longest); ++j) {
      if (3 * std::max(i, j) < longest) continue;
      const double parted = matches(i, columns) + matches(rows, j) - 2 * matches(i, j);
      const double offset = std::abs(1.0 * i * output.size() - 1.0 * j * input.size()) / longer;
      // Words that are left with no other side get no links at all.
      const bool strands = (i == input.size()) != (j == output.size());
      const double cost = parted + (input[i - 1] != output[j - 1]) + strands + 0.05 * offset;
      if (cost <= least) least = cost, best = {i, j};
    }
  }
  return best;
}

}  // namespace

Anchoring::Anchoring(RaggedView inputs, RaggedView outputs, size_t shortest_run,
                     size_t longest_piece, int threads) {
  require_pairs(inputs, outputs, size_t{1} << 16);
  require(longest_piece > 0, "a piece holds at least one word");
  anchors_ = collect_sets(inputs.size(), threads, [&](size_t row, std::vector<Link>& links, int) {
    if (shortest_run) find_anchors(inputs[row], outputs[row], shortest_run, links);
  });
  std::vector<char> anchored;
  std::vector<uint32_t> left[2], words[2];
  for (size_t row = 0; row < inputs.size(); ++row) {
    const Words sides[2] = {inputs[row], outputs[row]};
    for (int side : {0, 1}) {
      anchored.assign(sides[side].size(), false);
      for (Link link : anchors_[row]) anchored[side ? link_output(link) : link_input(link)] = true;
      left[side].clear();
      words[side].clear();
      for (uint32_t k = 0; k < anchored.size(); ++k) {
        if (anchored[k]) continue;
        left[side].push_back(k);
        words[side].push_back(sides[side][k]);
      }
    }
    for (Cut from{}; from[0] < left[0].size() && from[1] < left[1].size();) {
      auto rest = [&](int side) {
        return Words(words[side]).slice(from[side], words[side].size());
      };
      const Cut lengths = first_piece(rest(0), rest(1), longest_piece);
      for (int side : {0, 1}) {
        positions_[side].add({&left[side][from[side]], lengths[side]});
        words_[side].add({&words[side][from[side]], lengths[side]});
        from[side] += lengths[side];
      }
    }
    first_piece_.push_back(words_[0].size());
  }
}

Ragged Anchoring::restore(RaggedView piece_links, int threads) const {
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
