#include "gate/evidence.hpp"

namespace ape {
namespace {

struct Tally {
  float seen = 0, kept = 0, made = 0;

  // Rates are smoothed toward those of a wider context.
  float made_rate(float prior) const { return (made + prior) / (seen + 1); }
  float kept_rate(float prior) const { return (kept + prior) / (seen + 1); }
};

struct Renderings {
  uint16_t old_words, new_words;

  // Sums of 16 bits, and no branches, so that the compiler takes many samples in one step.
  template <class Test>
  Tally tally(const Outcomes& outcomes, Test applies) const {
    const uint16_t *tight = outcomes.column(Outcomes::kTight),
                   *loose = outcomes.column(Outcomes::kLoose),
                   *linked = outcomes.column(Outcomes::kLinked);
    uint16_t seen = 0, kept = 0, made = 0;
    for (size_t k = 0; k < outcomes.samples; ++k) {
      const uint16_t counts = applies(k), stayed = tight[k] == old_words;
      const uint16_t in_diff = (tight[k] == new_words) | (loose[k] == new_words);
      seen += counts;
      kept += counts & stayed;
      made += counts & (in_diff | (uint16_t(linked[k] == new_words) & (stayed ^ 1)));
    }
    return {float(seen), float(kept), float(made)};
  }
  Tally tally(const Outcomes& outcomes) const {
    return tally(outcomes, [](size_t) { return true; });
  }
  Tally tally(const Outcomes& outcomes, Outcomes::Field field, uint16_t wanted) const {
    return tally(outcomes, [wanted, column = outcomes.column(field)](size_t k) {
      return column[k] == wanted;
    });
  }
};

}  // namespace

HistoryEvidence::HistoryEvidence(const Segment& segment, const Knowledge& knowledge)
    : segment_(segment), history_(knowledge.history), text_(knowledge.mt), padded_{kBoundary} {
  padded_.insert(padded_.end(), segment.words.begin(), segment.words.end());
  padded_.push_back(kBoundary);
  found_.resize(padded_.size() * kSortedDepth);
  for (int i = 0; i < segment.size(); ++i) {
    auto kept_rate = [&](int before, int after, float prior) {
      const Outcomes& of_word = outcomes(i, i + 1, before, after);
      return Tally{float(of_word.samples), float(of_word.kept)}.kept_rate(prior);
    };
    const float alone = kept_rate(0, 0, 0.7f);
    kept_rate_.push_back((kept_rate(1, 0, alone) + kept_rate(0, 1, alone)) / 2);
    mean_kept_rate_ += kept_rate_.back() / segment.size();
  }
}

const Outcomes& HistoryEvidence::outcomes(int begin, int end, int before, int after) {
  static const Outcomes kNone;
  before = std::min(before, begin + 1), after = std::min(after, segment_.size() + 1 - end);
  const int from = begin + 1 - before, to = end + 1 + after;
  if (to - from > kSortedDepth) return kNone;
  const uint64_t key = hash_step(hash_step(1, begin << 16 | end), before << 8 | after);
  const size_t number = numbers_.find_or_add(key, known_.size());
  if (number == known_.size()) {
    const Words phrase = Words(padded_).slice(from, to);
    auto found = [&] { return occurrences(from, to); };
    known_.push_back(
        &history_.outcomes(phrase, before, before + end - begin, found, rare_.emplace_back()));
  }
  return *known_[number];
}

Occurrences HistoryEvidence::occurrences(int from, int to) {
  if (from == to) return {};
  Occurrences& found = found_[from * kSortedDepth + to - from - 1];
  if (found.length == 0) found = text_.extend(occurrences(from, to - 1), padded_[to - 1]);
  return found;
}

void HistoryEvidence::describe(const Proposal& edit, FeatureTable& row) {
  const int begin = edit.begin, end = edit.end;
  // An unknown word's id differs from batch to batch, and so would the hashes it collides with.
  const bool known = std::all_of(edit.output.begin(), edit.output.end(),
                                 [&](Word word) { return segment_.traits.is_known(word); });
  const Renderings renderings{short_hash(segment_.words.slice(begin, end)),
                              uint16_t(known ? short_hash(edit.output) : 0)};
  auto in_context = [&](int before, int after, const Tally& wider) {
    return wider.seen ? renderings.tally(outcomes(begin, end, before, after)) : Tally{};
  };
  // An insertion has no words of its own, so its neighbours stand in for them.
  const bool insertion = begin == end;
  const Outcomes& leftward = outcomes(begin, end, insertion, 0);
  const Outcomes& rightward = outcomes(begin, end, 0, insertion);
  const Tally left_base = renderings.tally(leftward);
  const Tally right_base = insertion ? renderings.tally(rightward) : left_base;
  const float made = (left_base.made_rate(0.02f) + right_base.made_rate(0.02f)) / 2;
  const float kept = (left_base.kept_rate(0.6f) + right_base.kept_rate(0.6f)) / 2;
  row.group("history");
  row.put("times_made", left_base.made), row.put("occurrences", leftward.occurrences);
  row.put("made", made), row.put("kept", kept);
  row.put("made_if_changed", made / (1.01f - kept));

  float pooled_made = 0, pooled_kept = 0, strongest = -1, weakest = 1;
  auto put = [&](const char* context, const Tally& tally, float made_prior, float kept_prior) {
    const float made_here = tally.made_rate(made_prior), kept_here = tally.kept_rate(kept_prior);
    row.group(context);
    row.put("seen", tally.seen), row.put("made", made_here), row.put("lead", made_here - kept_here);
    pooled_made += made_here, pooled_kept += kept_here;
    strongest = std::max(strongest, made_here - kept_here);
    weakest = std::min(weakest, made_here - kept_here);
  };
  const Tally left = insertion ? left_base : in_context(1, 0, left_base);
  const Tally right = insertion ? right_base : in_context(0, 1, right_base);
  put("history.left", left, made, kept), put("history.right", right, made, kept);
  const Tally both = in_context(1, 1, left.seen ? right : left);
  put("history.both", both, (left.made_rate(made) + right.made_rate(made)) / 2,
      (left.kept_rate(kept) + right.kept_rate(kept)) / 2);
  put("history.two_left", in_context(2, 0, left), left.made_rate(made), left.kept_rate(kept));
  put("history.two_right", in_context(0, 2, right), right.made_rate(made), right.kept_rate(kept));
  const Tally wide = in_context(2, 2, both);
  row.group("history.two_both");
  row.put("seen", wide.seen), row.put("lead", (wide.made - wide.kept) / (wide.seen + 1));

  const uint16_t before = segment_.traits[padded_[begin]].word_class;
  const uint16_t after = segment_.traits[padded_[end + 1]].word_class;
  put("history.class_left", renderings.tally(rightward, Outcomes::kClassBefore, before), made,
      kept);
  put("history.class_right", renderings.tally(leftward, Outcomes::kClassAfter, after), made, kept);
  row.group("history.pooled");
  row.put("made", pooled_made), row.put("lead", pooled_made - pooled_kept);
  row.put("strongest", strongest), row.put("weakest", weakest);

  const uint16_t source = EditHistory::source_key(begin, end, [&](size_t i) {
    const int s = i < segment_.first_source.size() ? segment_.first_source[i] : -1;
    return s < 0 ? 0 : segment_.traits[segment_.source[s]].stem;
  });
  const Tally same_source = renderings.tally(leftward, Outcomes::kSource, source);
  row.group("history.source");
  row.put_if("seen", segment_.has_source(), same_source.seen);
  row.put_if("made", segment_.has_source(), same_source.made_rate(made));
  row.put_if("lead", segment_.has_source(),
             same_source.made_rate(made) - same_source.kept_rate(kept));

  float least_kept = 1, expected_errors = 0;
  for (int i = begin; i < end; ++i) {
    least_kept = std::min(least_kept, kept_rate_[i]), expected_errors += 1 - kept_rate_[i];
  }
  row.group("history.kept");
  row.put("least", least_kept), row.put("expected_errors", expected_errors);
  row.put("expected_right", end - begin - expected_errors);
  row.put("left", begin > 0 ? kept_rate_[begin - 1] : kAbsent);
  row.put("right", end < segment_.size() ? kept_rate_[end] : kAbsent);
  row.put("mean", mean_kept_rate_);
}

}  // namespace ape
