#include "lm/kneser_ney.hpp"

#include <cmath>

#include "lm/ngram_model.hpp"

namespace ape {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

// The distinct n-grams of one order, numbered in sorted order.
struct Level {
  std::vector<uint32_t> at;        // For each text position, the n-gram that starts there or kNone.
  std::vector<uint32_t> position;  // For each n-gram, one place where it starts.
  std::vector<uint32_t> count;
  std::vector<float> probability, backoff;
};

class Estimator {
 public:
  Estimator(RaggedView sentences, int order, int threads)
      : text_(with_boundaries(sentences)), order_(order), sentences_(sentences.size()) {
    sorted_ = sort_suffixes(text_, order, threads).positions;
    // The last boundary starts nothing; leaving it out counts one boundary a sentence.
    if (text_.size() > 1)
      sorted_.erase(std::find(sorted_.begin(), sorted_.end(), text_.size() - 1));
    for (size_t rank = 0; rank < sorted_.size(); ++rank) {
      if (rank + 8 < sorted_.size()) __builtin_prefetch(&text_[sorted_[rank + 8]]);
      const size_t at = sorted_[rank];
      int room = 1, shared = 0;
      while (room < order && at + room < text_.size() && text_[at + room++] != kBoundary) {
      }
      if (rank > 0) {
        const int limit = std::min<int>(room, room_.back());
        while (shared < limit && text_[at + shared] == text_[sorted_[rank - 1] + shared]) ++shared;
      }
      room_.push_back(room);
      shared_.push_back(shared);
      longer_ngrams_ += std::max(0, room - std::max(shared, 1));
    }
  }

  EstimatedModel run(bool list) {
    model_.table = FingerprintTable::with_room_for(longer_ngrams_);
    model_.unigrams.resize(size_t{Word(text_[sorted_.back()] + 1)} + 2);
    if (list) model_.listing.resize(order_);
    Level lower;
    for (int n = 1; n <= order_; ++n) {
      Level level = count(n);
      interpolate(level, lower, n);
      if (n > 1) store(lower, n - 1);
      lower = std::move(level);
    }
    store(lower, order_);
    return std::move(model_);
  }

 private:
  bool starts_ngram(size_t rank, int n) const { return room_[rank] >= n && shared_[rank] < n; }

  // Raw counts at the top order and after a sentence start; else the number of words seen before.
  Level count(int n) const {
    Level level;
    level.at.assign(text_.size(), kNone);
    for (size_t rank = 0; rank < sorted_.size(); ++rank) {
      if (room_[rank] < n) continue;
      if (starts_ngram(rank, n)) {
        level.position.push_back(sorted_[rank]);
        level.count.push_back(0);
      }
      level.at[sorted_[rank]] = level.position.size() - 1;
      if (n == order_ || (n > 1 && rank < sentences_)) ++level.count.back();
    }
    if (n == 1) level.at.back() = 0;
    for (size_t rank = 0; rank < sorted_.size(); ++rank) {
      if (starts_ngram(rank, n + 1)) ++level.count[level.at[sorted_[rank] + 1]];
    }
    return level;
  }

  // D(k) = k - (k + 1) Y n(k + 1) / n(k), with Y = n(1) / (n(1) + 2 n(2)): their equation 26.
  std::array<double, 4> discounts(const Level& level, int n) {
    double seen[5] = {};
    for (uint32_t count : level.count) seen[count <= 4 ? count : 0] += 1;
    std::array<double, 4> discount{};
    for (int k = 1; k <= 3; ++k) {
      discount[k] = k - (k + 1) * seen[1] / (seen[1] + 2 * seen[2]) * seen[k + 1] / seen[k];
      if (!(discount[k] > 0 && discount[k] < k)) {
        model_.fallback_orders.push_back(n);
        return {0, 0.5, 1, 1.5};
      }
    }
    return discount;
  }

  // p(w | c) = (count(c w) - D) / count(c *) + backoff(c) p(w | c without its first word).
  void interpolate(Level& level, Level& lower, int n) {
    const auto discount = discounts(level, n);
    const size_t size = level.count.size();
    level.probability.resize(size);
    level.backoff.assign(size, 0);
    auto context = [&](size_t id) { return n == 1 ? 0 : lower.at[level.position[id]]; };
    auto taken = [&](size_t id) { return discount[std::min(level.count[id], 3u)]; };
    const double uniform = 1.0 / (size + 1);
    for (size_t begin = 0, end = 0; begin < size; begin = end) {
      double total = 0, spare = 0;
      const uint32_t shared_context = context(begin);
      for (; end < size && context(end) == shared_context; ++end) {
        total += level.count[end], spare += taken(end);
      }
      if (total == 0) total = spare = 1;
      const double backoff = spare / total;
      for (size_t id = begin; id < end; ++id) {
        const double shorter =
            n == 1 ? uniform : lower.probability[lower.at[level.position[id] + 1]];
        level.probability[id] = (level.count[id] - taken(id)) / total + backoff * shorter;
      }
      if (n > 1) {
        lower.backoff[shared_context] = backoff;
      } else {
        model_.unigrams[0] = cost(backoff * uniform) << 16;
      }
    }
    level.count = {};
  }

  static uint32_t cost(double probability) {
    return std::clamp<long>(std::lround(-std::log10(probability) * kCostsPerLog10), 1, 0xffff);
  }

  void store(const Level& level, int n) {
    constexpr size_t kBlock = 32;
    for (size_t begin = 0; begin < level.position.size(); begin += kBlock) {
      const size_t size = std::min(kBlock, level.position.size() - begin);
      uint64_t keys[kBlock];
      for (size_t k = 0; k < size; ++k) {
        keys[k] = 1;
        for (int i = n - 1; i >= 0; --i) {
          keys[k] = hash_step(keys[k], text_[level.position[begin + k] + i]);
        }
        FingerprintTable(model_.table).prefetch(keys[k]);
      }
      for (size_t k = 0; k < size; ++k) {
        const Word* words = &text_[level.position[begin + k]];
        const float backoff = level.backoff[begin + k];
        const uint32_t value =
            cost(level.probability[begin + k]) << 16 | (backoff ? cost(backoff) : 0);
        if (n == 1) {
          model_.unigrams[size_t{Word(*words + 1)} + 1] = value;
        } else {
          FingerprintTable::set(model_.table, keys[k], value);
        }
        if (model_.listing.empty()) continue;
        model_.listing[n - 1].insert(model_.listing[n - 1].end(), words, words + n);
        model_.listing[n - 1].push_back(value);
      }
    }
  }

  std::vector<Word> text_;
  int order_;
  size_t sentences_;  // Boundaries sort first, so this many ranks are sentence starts.
  std::vector<uint32_t> sorted_;
  // By rank: the longest n-gram that starts there, and how much of it the rank before shares.
  std::vector<uint8_t> room_, shared_;
  size_t longer_ngrams_ = 0;
  EstimatedModel model_;
};

}  // namespace

EstimatedModel estimate_kneser_ney(RaggedView sentences, int order, bool list, int threads) {
  require(order >= 2 && order <= kMaxOrder, "the order must be from 2 to 6");
  return Estimator(sentences, order, threads).run(list);
}

}  // namespace ape
