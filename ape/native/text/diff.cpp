#include "text/diff.hpp"

namespace ape {
namespace {

constexpr int kGapCost = 10, kProtectedCost = 1000;

int substitution_cost(const Traits& a, const Traits& b) {
  if (a.folded == b.folded) return 7;
  if (a.stem == b.stem) return 9;
  if (a.shape == b.shape) return 12;
  return (a.shape == Shape::kPunctuation) == (b.shape == Shape::kPunctuation) ? 13 : 16;
}

}  // namespace

const std::vector<Change>& Differ::steps(Words input, Words output, const TraitTable& traits) {
  const Change core = trimmed(input, output);
  const int start = core.begin, n = core.end - start, m = core.new_end - start;
  output_traits_.clear();
  for (int j = 0; j < m; ++j) output_traits_.push_back(traits[output[start + j]]);
  cost_.resize(size_t(n + 1) * (m + 1));
  // The cost of turning the input from i on into the output from j on.
  auto rest = [&](int i, int j) -> int& { return cost_[size_t(i) * (m + 1) + j]; };
  auto loss = [](const Traits& word) { return word.is_protected() ? kProtectedCost : 0; };
  auto paired = [&](int i, int j, const Traits& word) {
    if (input[start + i] == output[start + j]) return rest(i + 1, j + 1);
    return rest(i + 1, j + 1) + substitution_cost(word, output_traits_[j]) + loss(word);
  };
  for (int j = 0; j <= m; ++j) rest(n, j) = (m - j) * kGapCost;
  for (int i = n - 1; i >= 0; --i) {
    const Traits word = traits[input[start + i]];
    const int deletion = kGapCost + loss(word);
    rest(i, m) = rest(i + 1, m) + deletion;
    for (int j = m - 1; j >= 0; --j) {
      rest(i, j) =
          std::min({paired(i, j, word), rest(i + 1, j) + deletion, rest(i, j + 1) + kGapCost});
    }
  }
  steps_.clear();
  for (int i = 0, j = 0; i < n || j < m;) {
    const bool pair = i < n && j < m && rest(i, j) == paired(i, j, traits[input[start + i]]);
    const bool insert = !pair && j < m && rest(i, j) == rest(i, j + 1) + kGapCost;
    const int next_i = i + !insert, next_j = j + (pair || insert);
    if (!pair || input[start + i] != output[start + j]) {
      steps_.push_back({start + i, start + next_i, start + j, start + next_j});
    }
    i = next_i, j = next_j;
  }
  return steps_;
}

const std::vector<Change>& Differ::changes(Words input, Words output, const TraitTable& traits) {
  changes_.clear();
  for (const Change& step : steps(input, output, traits)) {
    if (!changes_.empty() && changes_.back().end == step.begin) {
      changes_.back().end = step.end;
      changes_.back().new_end = step.new_end;
    } else {
      changes_.push_back(step);
    }
  }
  return changes_;
}

}  // namespace ape
