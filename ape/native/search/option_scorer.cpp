#include "search/option_scorer.hpp"

#include <cmath>

namespace ape {
namespace {

constexpr float kFloor = 1e-4f;
// An unlinked word is explained by nothing; this is the price beyond its rate of being unlinked.
constexpr float kUnlinked = 0.05f;
constexpr float kDiscount = 0.5f;
// Later options will set a word against these neighbours of the words that it first stood for.
constexpr int kNear = 6;

float log_of(double probability) { return std::log(float(std::clamp(probability, 1e-30, 1.0))); }

// Absolute discounting, backed off to the lexical weight.
float smoothed(float count, float total, double lexical) {
  return log_of((std::max(count - kDiscount, 0.0f) + lexical) / (total + 1));
}

// Code is rare, so counts say little about it; but it hardly ever comes from nowhere or vanishes.
double kept_code(Words words, Words other_side, const TraitTable& traits) {
  double probability = 1;
  for (Word word : words) {
    const bool kept = std::find(other_side.begin(), other_side.end(), word) != other_side.end();
    if (!kept && traits[word].shape == Shape::kCode) probability *= 1e-3;
  }
  return probability;
}

}  // namespace

void OptionScorer::cover(const Option& span) {
  auto is_covered = [&](int i) {
    const Range word{uint32_t(i), uint32_t(i + 1)};
    return i >= span.begin && i < span.end && !span.gaps[0].contains(word) &&
           !span.gaps[1].contains(word);
  };
  input_.clear(), input_places_.clear(), source_.clear(), source_places_.clear();
  auto add_source = [&](int s) {
    source_.push_back(segment_.source[s]), source_places_.push_back(s);
  };
  for (size_t s = 0; s < segment_.owner.size(); ++s) {
    if (is_covered(segment_.owner[s])) add_source(s);
  }
  owned_ = source_.size();
  for (int i = span.begin; i < span.end; ++i) {
    if (!is_covered(i)) continue;
    input_.push_back(segment_.words[i]), input_places_.push_back(i);
    const int s = segment_.first_source[i];
    if (s >= 0 && !is_covered(segment_.owner[s])) add_source(s);
  }
}

// Each word is explained by the best word on the other side, which needs no links inside the rule.
OptionScorer::LexicalWeights OptionScorer::lexical_weights(Side side, Span<int> places,
                                                           size_t answered, Words output) {
  const Lexicon& lexicon = side == kMtSide ? knowledge_.mt_pe : knowledge_.source_pe;
  const Words words = side == kMtSide ? segment_.words : segment_.source;
  LexicalWeights weights;
  best_backward_.assign(places.size(), 0);
  for (Word word : output) {
    const size_t first = rows_.find_or_add(uint64_t{word} << 1 | side, probabilities_.size());
    if (first == probabilities_.size()) {
      const int middle = places.empty() ? 0 : places[0];
      for (int at = std::max(middle - kNear, 0); at < std::min<int>(middle + kNear, words.size());
           ++at)
        lexicon.prefetch(words[at], word);
      probabilities_.insert(probabilities_.end(), words.size() + 1, {-1, 0});
      probabilities_.back().forward = kUnlinked * lexicon.added(word);
    }
    Lexicon::Probabilities* const row = &probabilities_[first];
    float best = row[words.size()].forward;
    for (size_t k = 0; k < places.size(); ++k) {
      Lexicon::Probabilities& pair = row[places[k]];
      if (pair.forward < 0) {
        pair = added_ ? added_->probabilities(side, words[places[k]], word)
                      : lexicon.probabilities(words[places[k]], word);
      }
      best = std::max(best, pair.forward);
      best_backward_[k] = std::max(best_backward_[k], pair.backward);
    }
    weights.forward *= best + kFloor;
  }
  for (size_t k = 0; k < answered; ++k) {
    const float dropped = kUnlinked * lexicon.dropped(words[places[k]]);
    weights.backward *= std::max(best_backward_[k], dropped) + kFloor;
  }
  return weights;
}

void OptionScorer::score(Option& option, Words output, const RuleCounts& counts) {
  Features& f = option.features;
  f[kWords] = output.size();
  f[kRules] = 1;
  const LexicalWeights mt = lexical_weights(kMtSide, input_places_, input_.size(), output);
  f[kLexicalForward] = log_of(mt.forward);
  f[kLexicalBackward] = log_of(mt.backward);
  f[kPhraseForward] = smoothed(counts.pair, counts.input, mt.forward);
  f[kPhraseBackward] = smoothed(counts.pair * counts.sampling, counts.output, mt.backward);

  if (option.gap_count > 0 || output != covered()) {
    for (const Change& step : differ_.steps(input_, output, segment_.traits)) {
      ++f[step.begin == step.end           ? kInsertions
          : step.new_begin == step.new_end ? kDeletions
                                           : kSubstitutions];
    }
    f[kChangingRules] = 1;
    f[kRarity] = 1 / std::max(counts.pair + counts.source_pair, 1.0f);
    f[kSourceOnly] = counts.pair == 0;
  }

  if (segment_.has_source()) {
    LexicalWeights source = lexical_weights(kSourceSide, source_places_, owned_, output);
    source.forward *= kept_code(output, segment_.source, segment_.traits);
    source.backward *= kept_code(Words(source_).slice(0, owned_), output, segment_.traits);
    f[kSourcePhrase] = smoothed(counts.source_pair, counts.source_input, source.forward);
    f[kSourceForward] = log_of(source.forward);
    f[kSourceBackward] = log_of(source.backward);
  } else if (knowledge_.has_sources()) {
    // The MT stands in for a missing source, which keeps the tuned weights in balance.
    f[kSourcePhrase] = f[kPhraseForward];
    f[kSourceForward] = f[kLexicalForward];
    f[kSourceBackward] = f[kLexicalBackward];
  }

  if (counts.output > 0 && option.gap_count == 0) {
    option.lm_estimate = log_of(counts.output / knowledge_.pe.size());
  } else {
    NgramState state;
    for (Word word : output)
      option.lm_estimate += kLogPerCost * knowledge_.word_lm.cost(state, word);
  }
}

}  // namespace ape
