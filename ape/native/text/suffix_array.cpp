#include "text/suffix_array.hpp"

#include <numeric>

#include "base/hash.hpp"
#include "base/parallel.hpp"

namespace ape {
namespace {

// Unsigned wrap-around puts kBoundary first.
uint32_t sort_key(Word word) { return word + 1; }

// Fewer occurrences are searched as fast as a result is fetched.
constexpr uint32_t kFewestRemembered = 8;

struct Keyed {
  uint64_t key;
  uint32_t position;
};

// Sorts suffixes that agree on their first `done` words, two more words at a time.
void refine(Words text, Keyed* begin, Keyed* end, int done, int depth) {
  if (end - begin < 2 || done >= depth) return;
  auto key = [&](size_t at) -> uint64_t { return at < text.size() ? sort_key(text[at]) : 0; };
  for (Keyed* suffix = begin; suffix != end; ++suffix) {
    suffix->key = key(suffix->position + done) << 32 | key(suffix->position + done + 1);
  }
  std::sort(begin, end, [](const Keyed& a, const Keyed& b) {
    return a.key != b.key ? a.key < b.key : a.position < b.position;
  });
  while (begin != end) {
    Keyed* next = begin + 1;
    while (next != end && next->key == begin->key) ++next;
    refine(text, begin, next, done + 2, depth);
    begin = next;
  }
}

}  // namespace

std::vector<Word> with_boundaries(RaggedView sentences) {
  require(sentences.values.size() + sentences.size() < INT32_MAX, "the corpus is too large");
  std::vector<Word> text{kBoundary};
  text.reserve(sentences.values.size() + sentences.size() + 1);
  for (size_t s = 0; s < sentences.size(); ++s) {
    text.insert(text.end(), sentences[s].begin(), sentences[s].end());
    text.push_back(kBoundary);
  }
  return text;
}

SortedSuffixes sort_suffixes(Words text, int depth, int threads) {
  size_t largest = 0;
  for (Word word : text) largest = std::max<size_t>(largest, sort_key(word));
  SortedSuffixes sorted{std::vector<uint32_t>(text.size()), std::vector<uint32_t>(largest + 2)};
  auto& [positions, buckets] = sorted;
  for (Word word : text) ++buckets[sort_key(word) + 1];
  std::partial_sum(buckets.begin(), buckets.end(), buckets.begin());
  std::vector<uint32_t> next = buckets;
  for (uint32_t at = 0; at < text.size(); ++at) positions[next[sort_key(text[at])]++] = at;

  std::vector<std::vector<Keyed>> scratch(std::max(threads, 1));
  parallel_for(largest + 1, threads, [&](size_t bucket, int worker) {
    uint32_t* first = sorted.positions.data() + sorted.buckets[bucket];
    std::vector<Keyed>& suffixes = scratch[worker];
    suffixes.resize(sorted.buckets[bucket + 1] - sorted.buckets[bucket]);
    for (size_t k = 0; k < suffixes.size(); ++k) suffixes[k].position = first[k];
    refine(text, suffixes.data(), suffixes.data() + suffixes.size(), 1, depth);
    for (size_t k = 0; k < suffixes.size(); ++k) first[k] = suffixes[k].position;
  });
  return sorted;
}

SuffixArray::SuffixArray(Words text, Span<uint32_t> positions, Span<uint32_t> buckets)
    : text_(text),
      positions_(positions),
      buckets_(buckets),
      extensions_(std::min<size_t>(text.size() / 8, 1 << 17)) {
  require(positions.size() == text.size() && !buckets.empty() && buckets.back() == text.size() &&
              std::is_sorted(buckets.begin(), buckets.end()),
          "a suffix array does not fit its text");
}

Occurrences SuffixArray::extend(Occurrences phrase, Word next) const {
  const uint32_t key = sort_key(next);
  const int length = phrase.length + 1;
  if (length > kSortedDepth || size_t{key} + 1 >= buckets_.size()) return {0, 0, length};
  if (length == 1) return {buckets_[key], buckets_[key + 1], 1};
  if (phrase.count() < kFewestRemembered) return search(phrase, key);
  const uint64_t ranks =
      extensions_.get(hash_step(hash_step(1, uint64_t{phrase.begin} << 32 | key), length), [&] {
        const Occurrences found = search(phrase, key);
        return uint64_t{found.begin} << 32 | found.end;
      });
  return {uint32_t(ranks >> 32), uint32_t(ranks), length};
}

Occurrences SuffixArray::search(Occurrences phrase, uint32_t key) const {
  auto key_at = [&](uint32_t position) { return sort_key(word(size_t{position} + phrase.length)); };
  const uint32_t* const base = positions_.data();
  const uint32_t* const end = base + phrase.end;
  const uint32_t* low =
      std::partition_point(base + phrase.begin, end, [&](uint32_t p) { return key_at(p) < key; });
  // Most phrases are rare, so the upper end is found by galloping.
  const uint32_t* high = low;
  ptrdiff_t step = 1;
  for (; step <= end - high && key_at(high[step - 1]) == key; step *= 4) high += step;
  high = std::partition_point(high, high + std::min(step - 1, end - high),
                              [&](uint32_t p) { return key_at(p) == key; });
  return {static_cast<uint32_t>(low - base), static_cast<uint32_t>(high - base), phrase.length + 1};
}

Occurrences SuffixArray::find(Words phrase) const {
  Occurrences found;
  for (Word next : phrase) {
    found = extend(found, next);
    if (found.count() == 0) break;
  }
  return found;
}

uint32_t SuffixArray::count(Words phrase) const {
  Occurrences found;
  for (Word next : phrase) {
    found = extend(found, next);
    if (found.count() <= 1) break;
  }
  return found.count();
}

std::vector<uint32_t> SuffixArray::positions_of(Words phrase, uint32_t most) const {
  const Occurrences found = find(phrase.slice(0, std::min<size_t>(phrase.size(), kSortedDepth)));
  // Beyond the sorted depth every place must be compared; before it, a sample will do.
  const uint32_t samples =
      phrase.size() > kSortedDepth ? found.count() : std::min(found.count(), most);
  std::vector<uint32_t> positions;
  for (uint32_t k = 0; k < samples && positions.size() < most; ++k) {
    const size_t at = sample(found, k, samples);
    if (words(at, at + phrase.size()) == phrase) positions.push_back(at);
  }
  return positions;
}

}  // namespace ape
