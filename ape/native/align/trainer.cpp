#include "align/trainer.hpp"

#include <cmath>
#include <numeric>

#include "base/blocks.hpp"

namespace ape::align {
namespace {

constexpr float kInitialTension = 4;
// The unigrams' share of the null word's distribution, by which any word can go unaligned.
constexpr float kNullBackoff = 0.02f;

// exp(digamma(x)), by the recurrence up to 4 and an asymptotic series from there.
float exp_digamma(float x) {
  float shift = 0;
  for (; x < 4; ++x) shift -= 1 / x;
  if (shift < -30) return 0;
  const float y = x - 0.5f;
  return (y + 1 / (24 * y)) * std::exp(shift);
}

}  // namespace

// Expected counts in fixed point: integer sums are the same in any order, so threads can share
// them. One 64-bit word holds both directions.
struct Trainer::Counts {
  using Both = std::atomic<uint64_t>;

  explicit Counts(const Cooccurrences& corpus)
      : links(corpus.table.values.size()),
        nulls(corpus.vocabulary_size()),
        positions(2 * count_blocks(corpus.sides[0].size())) {
    // No count exceeds the frequency of one of its words, and rounding at most doubles it.
    for (const auto& side : corpus.frequencies) {
      for (uint32_t frequency : side) {
        while (one * frequency > 2e9f) one /= 2;
      }
    }
  }

  void add(Both& count, float forward, float backward) const {
    const uint64_t both = fixed(forward) | fixed(backward) << 32;
    if (both) count.fetch_add(both, std::memory_order_relaxed);
  }
  uint64_t fixed(float count) const { return static_cast<int32_t>(count * one + 0.5f); }
  static uint32_t half(const Both& count, int direction) {
    return count.load(std::memory_order_relaxed) >> 32 * direction;
  }

  float one = 1024;
  std::vector<Both> links, nulls;
  std::vector<PositionCounts> positions;  // For each block and direction.
};

Trainer::Trainer(const Cooccurrences& corpus, float copy_prior, float backoff_prior)
    : corpus_(&corpus),
      copy_prior_(copy_prior),
      backoff_prior_(backoff_prior),
      translations_(corpus.table.values.size()),
      words_(2 * (corpus.vocabulary_size() + 1)),
      positions_(2, {kInitialTension, Jumps::initial()}) {
  require(copy_prior >= 0 && backoff_prior > 0, "the priors must be positive");
  const size_t size = corpus.vocabulary_size();
  const float prior = copy_prior + backoff_prior;
  for (int direction : {0, 1}) {
    const float tokens = corpus.sides[1 - direction].values.size() + size + 1;
    for (size_t word = 0; word <= size; ++word) {
      const float unigram =
          (1 + (word < size ? corpus.frequencies[1 - direction][word] : 0)) / tokens;
      words_[2 * word + direction] = {unigram, unigram, backoff_prior / prior, copy_prior / prior};
    }
  }
}

void Trainer::iterate(Method method, bool variational, int threads) {
  Counts counts(*corpus_);
  expect(method, counts, threads);
  maximise_words(counts, variational, threads);
  for (int direction : {0, 1}) {
    PositionCounts total;
    for (size_t k = direction; k < counts.positions.size(); k += 2) {
      total.distances.add(counts.positions[k].distances);
      total.jumps.add(counts.positions[k].jumps);
    }
    PositionParameters& positions = positions_[direction];
    if (variational) positions.tension = total.distances.next_tension(positions.tension);
    if (method != Method::kFastAlign) positions.jumps = total.jumps.estimate();
  }
}

void Trainer::expect(Method method, Counts& counts, int threads) const {
  const Cooccurrences& corpus = *corpus_;
  const Parameters model = parameters();
  std::vector<Inference> workers(std::max(threads, 1));
  for_blocks(
      corpus.sides[0].size(), threads, [&](size_t block, size_t first, size_t end, int worker) {
        Inference& inference = workers[worker];
        std::vector<Translation> gathered;
        std::vector<uint32_t> entries;
        for (size_t pair = first; pair < end; ++pair) {
          const Words input = corpus.sides[0][pair], output = corpus.sides[1][pair];
          const uint32_t* cells = &corpus.cells[corpus.first_cell[pair]];
          // A loop of its own lets the cache misses overlap. Those of the next pair start early.
          gathered.resize(input.size() * output.size());
          for (size_t k = 0; k < gathered.size(); ++k) gathered[k] = translations_[cells[k]];
          const uint32_t *next = cells + gathered.size(), *last = &corpus.cells.back();
          auto translation = [&](size_t i, size_t j) {
            __builtin_prefetch(&translations_[*std::min(next++, last)]);
            return gathered[i * output.size() + j];
          };
          inference.run(method, model, input, output, translation, &counts.positions[2 * block]);

          // Locked additions wait for memory one at a time, so they come after all the prefetches.
          size_t live = 0;
          entries.resize(gathered.size());
          const float least = 0.5f / counts.one;
          for (size_t i = 0; i < input.size(); ++i) {
            for (size_t j = 0; j < output.size(); ++j) {
              float forward = inference.forward.posterior(i, j);
              float backward = inference.backward.posterior(j, i);
              if (method == Method::kAgreement) forward = backward = forward * backward;
              if (method == Method::kSymmetrised) forward = backward = (forward + backward) / 2;
              gathered[live] = {{forward, backward}};
              entries[live] = *cells++;
              live += std::max(forward, backward) >= least;
            }
          }
          for (size_t k = 0; k < live; ++k) __builtin_prefetch(&counts.links[entries[k]], 1);
          for (size_t k = 0; k < live; ++k) {
            counts.add(counts.links[entries[k]], gathered[k].given[0], gathered[k].given[1]);
          }
          for (size_t j = 0; j < output.size(); ++j) {
            counts.add(counts.nulls[output[j]], inference.forward.null_posteriors[j], 0);
          }
          for (size_t i = 0; i < input.size(); ++i) {
            counts.add(counts.nulls[input[i]], 0, inference.backward.null_posteriors[i]);
          }
        }
      });
}

void Trainer::maximise_words(const Counts& counts, bool variational, int threads) {
  const Ragged& table = corpus_->table;
  const size_t size = table.size();
  std::vector<uint64_t> totals(2 * size);
  uint64_t null_totals[2] = {};
  for (size_t word = 0; word < size; ++word) {
    for (int64_t entry = table.starts[word]; entry < table.starts[word + 1]; ++entry) {
      totals[2 * word] += Counts::half(counts.links[entry], 0);
      totals[2 * table.values[entry] + 1] += Counts::half(counts.links[entry], 1);
    }
    for (int direction : {0, 1})
      null_totals[direction] += Counts::half(counts.nulls[word], direction);
  }
  const float unit = 1 / counts.one;
  auto weight = [&](float count) { return variational ? exp_digamma(count + 0.01f) : count; };
  std::vector<float> inverse_totals(2 * size);
  for (size_t k = 0; k < 2 * size; ++k) {
    inverse_totals[k] = 1 / weight(totals[k] * unit + copy_prior_ + backoff_prior_);
    words_[k].backoff = backoff_prior_ * inverse_totals[k];
    words_[k].copy = copy_prior_ * inverse_totals[k];
  }
  for (size_t k = 0; k < words_.size(); ++k) {
    const float count = k < 2 * size ? Counts::half(counts.nulls[k / 2], k % 2) : 0;
    words_[k].null =
        (1 - kNullBackoff) * count / (null_totals[k % 2] + 1) + kNullBackoff * words_[k].unigram;
  }
  for_blocks(size, threads, [&](size_t, size_t first, size_t end, int) {
    for (size_t word = first; word < end; ++word) {
      for (int64_t entry = table.starts[word]; entry < table.starts[word + 1]; ++entry) {
        const size_t given[2] = {2 * word, 2 * size_t{table.values[entry]} + 1};
        for (int direction : {0, 1}) {
          const uint32_t count = Counts::half(counts.links[entry], direction);
          translations_[entry].given[direction] =
              count ? weight(count * unit) * inverse_totals[given[direction]] : 0;
        }
      }
    }
  });
}

std::pair<Ragged, std::vector<Translation>> Trainer::pruned(float least) const {
  const Ragged& table = corpus_->table;
  Ragged kept;
  std::vector<Translation> translations;
  for (size_t word = 0; word < table.size(); ++word) {
    for (int64_t entry = table.starts[word]; entry < table.starts[word + 1]; ++entry) {
      const Translation translation = translations_[entry];
      if (std::max(translation.given[0], translation.given[1]) < least) continue;
      kept.values.push_back(table.values[entry]);
      translations.push_back(translation);
    }
    kept.end_row();
  }
  return {std::move(kept), std::move(translations)};
}

}  // namespace ape::align
