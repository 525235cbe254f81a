#include "adapt/edit_evidence.hpp"

#include "text/diff.hpp"

namespace ape {
namespace {

// An edit that the gate does not offer needs one of these, or a streak.
constexpr float kMinPosterior = 0.03f, kMinShare = 0.06f;

using Row = std::array<float, kEvidenceColumns>;

class Offers {
 public:
  Offers(const Segment& segment, const LearntTable& table)
      : segment_(segment), table_(table), text_(padded(segment.words)) {}

  Row& row(int begin, int end, Words output) {
    uint32_t& number = numbers_[hash_words(output, hash_step(1, begin << 16 | end))];
    if (number == 0) offers_.push_back({begin, end, output, {-1}}), number = offers_.size();
    return offers_[number - 1].row;
  }

  void add_hypothesis(Words hypothesis, float posterior, bool is_best) {
    auto vote = [&](const Change& edit) {
      Row& votes = row(edit.begin, edit.end, hypothesis.slice(edit.new_begin, edit.new_end));
      votes[kPosterior] += posterior, votes[kInBest] += is_best;
    };
    for (const Change& change : differ_.changes(segment_.words, hypothesis, segment_.traits)) {
      vote(change);
      if (change.end - change.begin < 2 && change.new_end - change.new_begin < 2) continue;
      for (const Change& step : differ_.last_steps()) {
        if (step.begin >= change.begin && step.end <= change.end) vote(step);
      }
    }
  }

  void add_learnt_edits() {
    for (int begin = 0; begin <= segment_.size() && segment_.size() > 0; ++begin) {
      for (int end = begin; end <= std::min(segment_.size(), begin + kMaxEditLength); ++end) {
        table_.for_edits(text_, begin + 1, end + 1, [&](Words output) { row(begin, end, output); });
      }
      if (begin < segment_.size()) row(begin, begin + 1, {});
    }
  }

  void write(size_t segment, const CueLearner& cues, EditEvidence& found) {
    std::stable_sort(offers_.begin(), offers_.end(), [](const Offer& a, const Offer& b) {
      return std::pair(a.begin, a.end) < std::pair(b.begin, b.end);
    });
    for (Offer& offer : offers_) {
      if (!segment_.allows(offer.begin, offer.end, offer.output)) continue;
      Row& row = offer.row;
      const float share = count_fates(offer);
      if (row[kGateRow] < 0 && row[kPosterior] < kMinPosterior && !row[kInBest] &&
          share < kMinShare && row[kStreak] < 2)
        continue;
      add_training_counts(offer);
      const EditNames names = name_edit({offer.begin, offer.end, offer.output}, segment_);
      const auto odds = cues.log_odds(segment_, offer.begin, offer.end, names);
      std::copy(odds.begin(), odds.end(), &row[kCueOdds]);
      found.edits.add(segment, offer.begin, offer.end, offer.output);
      found.columns.insert(found.columns.end(), row.begin(), row.end());
      found.names.insert(found.names.end(), names.begin(), names.end());
    }
  }

 private:
  struct Offer {
    int begin, end;
    Words output;
    Row row;
  };

  struct Occurrence {
    uint32_t pair;
    bool counted;
    Rendering rendering;
  };
  static constexpr int kContexts = 4;

  void add_training_counts(Offer& offer) const {
    const Knowledge& knowledge = table_.knowledge;
    const Words old = segment_.words.slice(offer.begin, offer.end);
    float& frequency = offer.row[kFrequency] = 1;
    for (Word word : old) {
      frequency = std::min(frequency, knowledge.mt_pe.input_count(word) / knowledge.mt.size());
    }
    offer.row[kSeenInTraining] =
        std::all_of(offer.output.begin(), offer.output.end(), [&](Word to) {
          return std::any_of(old.begin(), old.end(),
                             [&](Word from) { return knowledge.mt_pe.count(from, to); });
        });
  }

  // Edits of the same words follow each other, and share this look-up.
  void find_occurrences(int first, int after) {
    if (place_ == std::pair(first, after)) return;
    place_ = {first, after};
    for (int context = 0; context < kContexts; ++context) {
      occurrences_[context].clear();
      const int left = context & 1, right = context >> 1;
      const Words phrase = Words(text_).slice(first + 1 - left, after + 1 + right);
      if (phrase.empty()) continue;
      table_.for_occurrences(kMtSide, phrase, [&](uint32_t number, uint32_t at) {
        const LearntPair& pair = table_.pairs[number];
        const uint32_t begin = at + left, end = begin + after - first;
        // The boundary at the wrong end of a sentence.
        if (begin == 0 || end == pair.mt().size()) return;
        occurrences_[context].push_back({number, pair.counted, pair.rendering(begin, end)});
      });
    }
  }

  // Returns the highest share of occurrences, in any context, at which the edit was made.
  float count_fates(Offer& offer) {
    find_occurrences(offer.begin, offer.end);
    float share = 0;
    uint32_t last_made = UINT32_MAX;
    for (int context = 0; context < kContexts; ++context) {
      float* counts = &offer.row[kFates + 3 * context];
      for (const auto& [pair, counted, rendering] : occurrences_[context]) {
        const Fate fate = rendering.fate(offer.output);
        if (context == 0 && fate != Fate::kMade) offer.row[kEverOtherwise] = 1;
        if (context == 0 && !offer.row[kEverOtherwise] && pair != last_made)
          ++offer.row[kStreak], last_made = pair;
        if (counted)
          counts[0] += fate == Fate::kMade, counts[1] += fate == Fate::kKept, ++counts[2];
      }
      share = std::max(share, counts[0] / (counts[2] + 1));
    }
    return share;
  }

  const Segment& segment_;
  const LearntTable& table_;
  const std::vector<Word> text_;
  std::vector<Offer> offers_;
  GrowingMap<uint32_t> numbers_;
  Differ differ_;
  std::pair<int, int> place_{-1, -1};
  std::vector<Occurrence> occurrences_[kContexts];
};

}  // namespace

EditEvidence gather_evidence(const Batch& batch, const LearntTable& table, const CueLearner& cues,
                             Span<int32_t> places, RaggedView outputs,
                             const Hypotheses& hypotheses) {
  const auto& [words, starts, posteriors] = hypotheses;
  require(places.size() == 3 * outputs.size() && starts.size() == batch.segments.size() + 1 &&
              posteriors.size() == words.size(),
          "unequal row counts");
  require(starts[0] == 0 && std::is_sorted(starts.begin(), starts.end()) &&
              size_t(starts.back()) == words.size(),
          "the lists do not fit their hypotheses");
  EditEvidence found;
  size_t given = 0;
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    Offers offers(batch.segments[s], table);
    for (; given < outputs.size() && size_t(places[3 * given]) == s; ++given) {
      const int begin = places[3 * given + 1], end = places[3 * given + 2];
      require(0 <= begin && begin <= end && end <= batch.segments[s].size(), "no such words");
      offers.row(begin, end, outputs[given])[kGateRow] = given;
    }
    for (int64_t row = starts[s]; row < starts[s + 1]; ++row) {
      offers.add_hypothesis(words[row], posteriors[row], row == starts[s]);
    }
    offers.add_learnt_edits();
    offers.write(s, cues, found);
  }
  require(given == outputs.size(), "the edits are out of order");
  return found;
}

}  // namespace ape
