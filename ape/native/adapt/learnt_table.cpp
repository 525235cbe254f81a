#include "adapt/learnt_table.hpp"

namespace ape {
namespace {

// Unlinked post-edit words that a rule may take in on either side, as in the static table.
constexpr uint32_t kMaxLoose = 2;

uint64_t word_key(Word word) { return hash_step(1, word); }

}  // namespace

void LearntTable::push(LearntPair pair) {
  for (const auto& [index, key, at] : postings(pair))
    index->push(key, {uint32_t(pairs.size()), at});
  count_links(pair, 1);
  pairs.push_back(std::move(pair));
}

void LearntTable::pop() {
  require(!pairs.empty(), "no pair is left");
  const std::vector<Posting> made = postings(pairs.back());
  std::for_each(made.rbegin(), made.rend(), [](const Posting& one) { one.index->pop(one.key); });
  count_links(pairs.back(), -1);
  pairs.pop_back();
}

std::vector<LearntTable::Posting> LearntTable::postings(const LearntPair& pair) {
  std::vector<Posting> all;
  auto add_text = [&](PlaceIndex& index, Words text) {
    for (uint32_t at = 0; at < text.size(); ++at) {
      for (size_t end = at + 1; end <= std::min(text.size(), at + kIndexedLength); ++end)
        all.push_back({&index, hash_words(text.slice(at, end)), at});
    }
  };
  add_text(phrases_[kMtSide], pair.mt());
  if (pair.counted) {
    add_text(phrases_[kSourceSide], pair.sides[kSourceSide].words);
    add_text(outputs_, pair.pe);
  }
  return all;
}

void LearntTable::count_links(const LearntPair& pair, int change) {
  for (Side side : {kMtSide, kSourceSide}) {
    const LinkedSide& input = pair.sides[side];
    if (!pair.counted || input.links.empty()) continue;
    for (Word word : input.words) input_counts_[side][word_key(word)] += change;
    for (Word word : pair.pe) output_counts_[side][word_key(word)] += change;
    for (Link link : input.links) {
      links_[side][Lexicon::key(input.words[link_input(link)], pair.pe[link_output(link)])] +=
          change;
    }
  }
}

std::pair<uint64_t, uint32_t> LearntTable::rarest_part(const PlaceIndex& index, Words phrase) {
  std::pair<uint64_t, uint32_t> rarest{
      hash_words(phrase.slice(0, std::min(phrase.size(), kIndexedLength))), 0};
  for (uint32_t at = 1; at + kIndexedLength <= phrase.size(); ++at) {
    const uint64_t key = hash_words(phrase.slice(at, at + kIndexedLength));
    if (index.count(key) < index.count(rarest.first)) rarest = {key, at};
  }
  return rarest;
}

uint32_t LearntTable::output_count(Words phrase) const {
  return outputs_.count(rarest_part(outputs_, phrase).first);
}

PhraseRules LearntTable::rules(Side side, Words phrase) const {
  PhraseRules found;
  const uint32_t longest = knowledge.mt_phrases.max_length();
  auto add = [&](Words output) {
    if (output == phrase) return void(++found.copied);
    for (PhraseRule& rule : found.rules) {
      if (rule.output == output) return void(++rule.count);
    }
    found.rules.push_back({output, 1, 0});
  };
  for_occurrences(side, phrase, [&](uint32_t number, uint32_t at) {
    const LearntPair& pair = pairs[number];
    if (!pair.counted) return;
    ++found.sampled;
    const LinkedSide& input = pair.sides[side];
    const Range tight = input.consistent_output({at, uint32_t(at + phrase.size())});
    if (tight.empty()) return;
    auto is_loose = [&](uint32_t j) {
      return pair.pe[j] != kBoundary && input.backward[j].empty();
    };
    Range loose = tight;
    while (tight.begin - loose.begin < kMaxLoose && is_loose(loose.begin - 1)) --loose.begin;
    while (loose.end - tight.end < kMaxLoose && is_loose(loose.end)) ++loose.end;
    for (uint32_t begin = loose.begin; begin <= tight.begin; ++begin) {
      for (uint32_t end = tight.end; end <= loose.end && end - begin <= longest; ++end)
        add(pair.output({begin, end}));
    }
  });
  return found;
}

Lexicon::Probabilities LearntTable::probabilities(Side side, Word input, Word output) const {
  const Lexicon& lexicon = side == kMtSide ? knowledge.mt_pe : knowledge.source_pe;
  const float links = lexicon.count(input, output) + (input == output) +
                      links_[side].get(Lexicon::key(input, output));
  if (links == 0) return {0, 0};
  return {links / (lexicon.input_count(input) + input_counts_[side].get(word_key(input)) + 1),
          links / (lexicon.output_count(output) + output_counts_[side].get(word_key(output)) + 1)};
}

}  // namespace ape
