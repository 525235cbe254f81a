#include "metrics/meteor.hpp"

#include <cstdlib>
#include <limits>

namespace ape {
namespace {

// A link's cost orders by crossings, then by chunks, then by distance from the diagonal.
constexpr int64_t kCrossing = int64_t{1} << 32, kChunk = 1 << 20;
constexpr int kMostPasses = 8;

bool intersect(Span<uint32_t> a, Span<uint32_t> b) {
  for (size_t i = 0, j = 0; i < a.size() && j < b.size(); a[i] < b[j] ? ++i : ++j) {
    if (a[i] == b[j]) return true;
  }
  return false;
}

}  // namespace

void MeteorStage::begin(Words hypothesis, Words reference, const std::vector<Link>& links) {
  require(hypothesis.size() <= 0xffff && reference.size() <= 0xffff, "too many words to link");
  partners_[0].assign(hypothesis.size(), -1);
  partners_[1].assign(reference.size(), -1);
  for (Link link : links) {
    const size_t i = link_input(link), j = link_output(link);
    require(i < hypothesis.size() && j < reference.size(), "link out of range");
    join(0, link_input(link), link_output(link));
  }
}

void MeteorStage::finish(std::vector<Link>& links) const {
  links.clear();
  for (size_t i = 0; i < partners_[0].size(); ++i) {
    if (partners_[0][i] >= 0) links.push_back(make_link(i, partners_[0][i]));
  }
}

void MeteorStage::join(int side, int position, int other) {
  partners_[side][position] = other;
  partners_[1 - side][other] = position;
}

// For each free word of the other side, how many links one from `position` to it would cross.
void MeteorStage::count_crossings(int side, int position) {
  const std::vector<int>& partners = partners_[1 - side];
  crossings_.resize(partners.size());
  int count = 0;
  for (int partner : partners) count += partner >= 0 && partner < position;
  for (size_t other = 0; other < partners.size(); ++other) {
    if (partners[other] >= 0) count += partners[other] < position ? -1 : 1;
    crossings_[other] = count;
  }
}

int64_t MeteorStage::cost(int side, int position, int other) const {
  const std::vector<int>& partners = partners_[side];
  const int n = static_cast<int>(partners.size()), m = static_cast<int>(crossings_.size());
  const bool follows = position > 0 && other > 0 && partners[position - 1] == other - 1;
  const bool precedes = position + 1 < n && partners[position + 1] == other + 1;
  const int64_t off_diagonal =
      std::abs(int64_t{2 * position + 1} * m - int64_t{2 * other + 1} * n) / (n + m);
  return crossings_[other] * kCrossing + (2 - follows - precedes) * kChunk + off_diagonal;
}

// Two links of one key never gain by crossing, so word k of the fewer goes to word k + skipped of
// the more, with `skipped` never falling. Returns whether the links changed.
bool MeteorStage::choose(const Choice& choice) {
  const auto& [side, fewer, more] = choice;
  previous_.clear();
  for (const Occurrence& word : fewer) {
    previous_.push_back(partners_[side][word.position]);
    partners_[side][word.position] = -1;
  }
  for (const Occurrence& word : more) partners_[1 - side][word.position] = -1;

  // The cheapest links for words 0 to k that skip at most so many.
  const size_t width = more.size() - fewer.size() + 1;
  costs_.resize(fewer.size() * width);
  for (size_t k = 0; k < fewer.size(); ++k) {
    count_crossings(side, fewer[k].position);
    int64_t best = std::numeric_limits<int64_t>::max();
    for (size_t skipped = 0; skipped < width; ++skipped) {
      const int64_t before = k > 0 ? costs_[(k - 1) * width + skipped] : 0;
      best = std::min(best, before + cost(side, fewer[k].position, more[k + skipped].position));
      costs_[k * width + skipped] = best;
    }
  }
  bool changed = false;
  for (size_t k = fewer.size(), skipped = width - 1; k-- > 0;) {
    const int64_t* row = &costs_[k * width];
    while (skipped > 0 && row[skipped - 1] == row[skipped]) --skipped;
    join(side, fewer[k].position, more[k + skipped].position);
    changed |= previous_[k] != more[k + skipped].position;
  }
  return changed;
}

void MeteorStage::match_keys(Words hypothesis, Words reference, Span<uint32_t> keys,
                             std::vector<Link>& links) {
  begin(hypothesis, reference, links);
  for (int side : {0, 1}) {
    const Words words = side == 0 ? hypothesis : reference;
    free_[side].clear();
    for (size_t i = 0; i < words.size(); ++i) {
      require(words[i] < keys.size(), "word without a key");
      if (partners_[side][i] < 0) free_[side].push_back({keys[words[i]], static_cast<int>(i)});
    }
    std::sort(free_[side].begin(), free_[side].end(), [](Occurrence a, Occurrence b) {
      return a.key != b.key ? a.key < b.key : a.position < b.position;
    });
  }

  choices_.clear();
  size_t next[] = {0, 0};
  auto take = [&](int side, uint32_t key) {
    const size_t from = next[side];
    while (next[side] < free_[side].size() && free_[side][next[side]].key == key) ++next[side];
    return Span<Occurrence>(free_[side]).slice(from, next[side]);
  };
  while (next[0] < free_[0].size() && next[1] < free_[1].size()) {
    const uint32_t key = std::min(free_[0][next[0]].key, free_[1][next[1]].key);
    const Span<Occurrence> a = take(0, key), b = take(1, key);
    if (a.size() == b.size()) {
      for (size_t k = 0; k < a.size(); ++k) join(0, a[k].position, b[k].position);
    } else if (!a.empty() && !b.empty()) {
      choices_.push_back(a.size() < b.size() ? Choice{0, a, b} : Choice{1, b, a});
    }
  }
  // In text order, so that the links do not depend on how the keys are numbered.
  std::sort(choices_.begin(), choices_.end(), [](const Choice& a, const Choice& b) {
    return (a.side ? a.more : a.fewer)[0].position < (b.side ? b.more : b.fewer)[0].position;
  });
  for (int pass = 0; pass < kMostPasses; ++pass) {
    bool changed = false;
    for (const Choice& choice : choices_) changed |= choose(choice);
    if (!changed || choices_.size() == 1) break;
  }
  finish(links);
}

void MeteorStage::match_senses(Words hypothesis, Words reference, RaggedView senses,
                               std::vector<Link>& links) {
  begin(hypothesis, reference, links);
  for (Words words : {hypothesis, reference}) {
    for (Word word : words) require(word < senses.size(), "word without senses");
  }
  pairs_.clear();
  for (int i = 0; i < static_cast<int>(hypothesis.size()); ++i) {
    if (partners_[0][i] >= 0 || senses[hypothesis[i]].empty()) continue;
    count_crossings(0, i);
    for (int j = 0; j < static_cast<int>(reference.size()); ++j) {
      if (partners_[1][j] < 0 && intersect(senses[hypothesis[i]], senses[reference[j]])) {
        pairs_.push_back({cost(0, i, j), i, j});
      }
    }
  }
  while (!pairs_.empty()) {
    const Pair best = *std::min_element(pairs_.begin(), pairs_.end(),
                                        [](Pair a, Pair b) { return a.cost < b.cost; });
    join(0, best.i, best.j);
    auto taken = [&](Pair pair) { return pair.i == best.i || pair.j == best.j; };
    pairs_.erase(std::remove_if(pairs_.begin(), pairs_.end(), taken), pairs_.end());
    for (Pair& pair : pairs_) pair.cost += ((pair.i < best.i) != (pair.j < best.j)) * kCrossing;
  }
  finish(links);
}

}  // namespace ape
