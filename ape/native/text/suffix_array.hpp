// Sentences laid end to end, with their suffixes in sorted order.
#pragma once

#include "base/recent_results.hpp"

namespace ape {

// Stands before, between and after sentences: the start as a context, the end as a prediction.
constexpr Word kBoundary = UINT32_MAX;
// Suffixes are sorted by this many words, which is the longest phrase that can be found.
constexpr int kSortedDepth = 10;

// Sentence s begins at sentences.starts[s] + s + 1.
std::vector<Word> with_boundaries(RaggedView sentences);

struct SortedSuffixes {
  std::vector<uint32_t> positions;
  // Suffixes that start with word w are positions[buckets[w + 1]:buckets[w + 2]]; kBoundary is -1.
  std::vector<uint32_t> buckets;
};
SortedSuffixes sort_suffixes(Words text, int depth, int threads);

// Ranks [begin, end) of the suffixes that start with some phrase of `length` words.
struct Occurrences {
  uint32_t begin = 0, end = 0;
  int length = 0;
  uint32_t count() const { return end - begin; }
};

// Every access is bounded, so damaged arrays give wrong answers but never a crash.
class SuffixArray {
 public:
  SuffixArray(Words text, Span<uint32_t> positions, Span<uint32_t> buckets);

  size_t size() const { return text_.size(); }
  Word word(size_t position) const { return position < size() ? text_[position] : kBoundary; }
  Words words(size_t from, size_t to) const {
    return from <= to && to <= size() ? text_.slice(from, to) : Words();
  }
  void prefetch(size_t position) const {
    if (position < size()) __builtin_prefetch(&text_[position]);
  }

  Occurrences extend(Occurrences phrase, Word next) const;
  Occurrences find(Words phrase) const;
  // Of a phrase that is known to occur.
  uint32_t count(Words phrase) const;
  // Up to `most` places at which a phrase of any length starts.
  std::vector<uint32_t> positions_of(Words phrase, uint32_t most) const;

  // The position of occurrence k of `samples` that are spread evenly over all of them.
  uint32_t sample(Occurrences phrase, uint32_t k, uint32_t samples) const {
    return positions_[phrase.begin + uint64_t{k} * phrase.count() / samples];
  }

 private:
  Occurrences search(Occurrences phrase, uint32_t key) const;

  Words text_;
  Span<uint32_t> positions_, buckets_;
  RecentResults extensions_;
};

}  // namespace ape
