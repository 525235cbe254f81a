// Clipped n-gram matches, and the additive statistics of BLEU (Papineni et al. 2002).
#pragma once

#include <array>
#include <cmath>

#include "metrics/numbering.hpp"

namespace ape {

// Holds scratch memory that only grows: use one for each thread.
template <size_t Order>
class NgramMatcher {
 public:
  // An n-gram's key is the number of its first n - 1 words and its last word: a trie, with no
  // collisions to err on.
  void set_reference(Words reference) {
    ngrams_.clear();
    counts_.assign(Order * reference.size() + 1, 0);
    for (size_t start = 0; start < reference.size(); ++start) {
      uint64_t ngram = 0;
      for (size_t i = start; i < std::min(start + Order, reference.size()); ++i) {
        ++counts_[ngram = ngrams_.add(ngram << 32 | reference[i])];
      }
    }
    counts_.resize(ngrams_.end());
  }

  std::array<int32_t, Order> matches(Words hypothesis) {
    std::array<int32_t, Order> found{};
    unused_ = counts_;
    for (size_t start = 0; start < hypothesis.size(); ++start) {
      uint64_t ngram = 0;
      for (size_t i = start; i < std::min(start + Order, hypothesis.size()); ++i) {
        ngram = ngrams_.find(ngram << 32 | hypothesis[i]);
        if (ngram == 0) break;
        found[i - start] += unused_[ngram]-- > 0;
      }
    }
    return found;
  }

 private:
  Numbering ngrams_;
  std::vector<int32_t> counts_, unused_;
};

struct BleuStatistics {
  std::array<int32_t, 4> matches, totals;
  int32_t hypothesis_length, reference_length;
};

class Bleu {
 public:
  // Copies what it needs of the reference.
  void set_reference(Words reference) {
    matcher_.set_reference(reference);
    reference_length_ = static_cast<int32_t>(reference.size());
  }

  BleuStatistics statistics(Words hypothesis) {
    const int32_t n = static_cast<int32_t>(hypothesis.size());
    return {matcher_.matches(hypothesis),
            {n, std::max(n - 1, 0), std::max(n - 2, 0), std::max(n - 3, 0)},
            n,
            reference_length_};
  }

 private:
  NgramMatcher<4> matcher_;
  int32_t reference_length_ = 0;
};

// From 0 to 100, smoothed as in sacreBLEU: the k-th order without a match counts 1 / 2^k of one.
// Orders longer than the text make a corpus score 0, and are left out of a sentence's.
inline double bleu_score(const BleuStatistics& sum, bool sentence) {
  if (sum.matches[0] <= 0) return 0;
  double product = 1, smoothed = 1;
  int orders = 0;
  for (; orders < 4 && sum.totals[orders] > 0; ++orders) {
    product *= (sum.matches[orders] > 0 ? sum.matches[orders] : smoothed /= 2) / sum.totals[orders];
  }
  if (orders == 0 || (orders < 4 && !sentence)) return 0;
  const double mean = orders == 4 ? std::sqrt(std::sqrt(product)) : std::pow(product, 1.0 / orders);
  if (sum.hypothesis_length >= sum.reference_length) return 100 * mean;
  return 100 * mean *
         std::exp(1 - static_cast<double>(sum.reference_length) / sum.hypothesis_length);
}

}  // namespace ape
