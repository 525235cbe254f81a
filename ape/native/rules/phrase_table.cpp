#include "rules/phrase_table.hpp"

#include "base/hash.hpp"

namespace ape {
namespace {

constexpr uint32_t kMaxSamples = 500;
constexpr uint32_t kFrequent = 8;
constexpr size_t kMaxRules = 12;
// Unlinked post-edit words that a rule may take in on either side.
constexpr uint32_t kMaxLoose = 2;

}  // namespace

const PhraseRules& PhraseTable::rules(Words phrase, Occurrences shorter,
                                      PhraseRules& scratch) const {
  const uint64_t key = hash_words(phrase);
  if (phrase.size() == 1 || shorter.count() >= kFrequent) {
    if (const PhraseRules* known = frequent_.find(key)) return *known;
  }
  scratch.occurrences = text_.input.extend(shorter, phrase.back());
  extract(phrase, scratch);
  return scratch.occurrences.count() >= kFrequent ? frequent_.add(key, scratch) : scratch;
}

void PhraseTable::extract(Words phrase, PhraseRules& found) const {
  std::vector<PhraseRule>& rules = found.rules;
  rules.clear();
  found.copied = found.copy_output_count = 0;
  found.sampled = std::min(found.occurrences.count(), kMaxSamples);

  // Three passes, so that the cache misses of each overlap.
  uint32_t positions[kMaxSamples];
  for (uint32_t k = 0; k < found.sampled; ++k) {
    text_.forward.prefetch(positions[k] = text_.input.sample(found.occurrences, k, found.sampled));
  }
  for (uint32_t k = 0; k < found.sampled; ++k) {
    const uint32_t linked = text_.forward[positions[k]].begin;
    text_.backward.prefetch(linked), text_.output.prefetch(linked);
  }
  auto is_loose = [&](uint32_t at) {
    return text_.output.word(at) != kBoundary && text_.backward[at].empty();
  };
  for (uint32_t k = 0; k < found.sampled; ++k) {
    const uint32_t after = positions[k] + phrase.size();
    const Range tight = text_.consistent_output({positions[k], after}, max_length_);
    if (tight.empty()) continue;
    Range loose = tight;
    while (tight.begin - loose.begin < kMaxLoose && is_loose(loose.begin - 1)) --loose.begin;
    while (loose.end - tight.end < kMaxLoose && is_loose(loose.end)) ++loose.end;
    for (uint32_t begin = loose.begin; begin <= tight.begin; ++begin) {
      for (uint32_t end = tight.end; end <= loose.end && int(end - begin) <= max_length_; ++end) {
        const Words output = text_.output.words(begin, end);
        if (output == phrase) {
          ++found.copied;
          continue;
        }
        auto same = std::find_if(rules.begin(), rules.end(),
                                 [&](const PhraseRule& rule) { return rule.output == output; });
        if (same != rules.end()) {
          ++same->count;
        } else if (!output.empty()) {
          rules.push_back({output, 1, 0});
        }
      }
    }
  }

  const size_t kept = std::min(rules.size(), kMaxRules);
  std::partial_sort(rules.begin(), rules.begin() + kept, rules.end(),
                    [](const PhraseRule& a, const PhraseRule& b) {
                      if (a.count != b.count) return a.count > b.count;
                      if (a.output.size() != b.output.size())
                        return a.output.size() < b.output.size();
                      return a.output.data() < b.output.data();
                    });
  rules.resize(kept);
  while (!rules.empty() && rules.back().count * 200 < found.sampled) rules.pop_back();
  for (PhraseRule& rule : rules) rule.output_count = text_.output.count(rule.output);
  if (found.copied) found.copy_output_count = text_.output.count(phrase);
}

}  // namespace ape
