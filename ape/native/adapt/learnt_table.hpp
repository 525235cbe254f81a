// The learnt pairs under an index: the dynamic table of Denkowski, Dyer and Lavie (2014).
#pragma once

#include <deque>

#include "adapt/learnt_pair.hpp"
#include "base/place_index.hpp"

namespace ape {

// A stack of pairs. It must not change while another thread, or a LearntBatch, reads it.
class LearntTable {
 public:
  explicit LearntTable(const Knowledge& knowledge) : knowledge(knowledge) {}
  LearntTable(const LearntTable&) = delete;

  void push(LearntPair pair);
  void pop();

  // Calls visit(pair number, position) for the latest occurrences of a phrase.
  template <class Visit>
  void for_occurrences(Side side, Words phrase, Visit visit) const {
    const auto [key, offset] = rarest_part(phrases_[side], phrase);
    phrases_[side].for_latest(key, kMaxSamples, [&, offset = offset](Place place) {
      const Words text = pairs[place.pair].sides[side].words;
      const size_t begin = place.at - offset;
      if (place.at >= offset && begin + phrase.size() <= text.size() &&
          text.slice(begin, begin + phrase.size()) == phrase)
        visit(place.pair, uint32_t(begin));
    });
  }

  // The rules of the phrase's latest occurrences, without their output counts.
  PhraseRules rules(Side side, Words phrase) const;
  // In the post-edits; for a long phrase, an upper bound.
  uint32_t output_count(Words phrase) const;
  // The training corpus's link counts with those of the learnt pairs.
  Lexicon::Probabilities probabilities(Side side, Word input, Word output) const;

  const Knowledge& knowledge;
  std::deque<LearntPair> pairs;

 private:
  static constexpr int kMaxSamples = 64;
  static constexpr size_t kIndexedLength = 3;

  // The key of the phrase's least frequent indexed part, and where that starts in it.
  static std::pair<uint64_t, uint32_t> rarest_part(const PlaceIndex& index, Words phrase);

  struct Posting {
    PlaceIndex* index;
    uint64_t key;
    uint32_t at;
  };
  std::vector<Posting> postings(const LearntPair& pair);
  void count_links(const LearntPair& pair, int change);

  PlaceIndex phrases_[2], outputs_;
  GrowingMap<uint32_t> links_[2], input_counts_[2], output_counts_[2];
};

}  // namespace ape
