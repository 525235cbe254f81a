#include "adapt/learnt_batch.hpp"

#include <cmath>
#include <unordered_map>

namespace ape {
namespace {

constexpr size_t kMaxLearntRules = 8;

uint32_t count_of(const PhraseRules& rules, Words phrase, Words output) {
  if (output == phrase) return rules.copied;
  for (const PhraseRule& rule : rules.rules) {
    if (rule.output == output) return rule.count;
  }
  return 0;
}

// p(e | f) = (C_S(f, e) + C_L(f, e)) / (|S| + |L|), for the background's sample S and the learnt L.
class SummedCounts : public AddedCounts {
 public:
  explicit SummedCounts(const LearntTable& table) : table_(table) {}

  const PhraseRules& rules(Side side, Words phrase, const PhraseRules& background) override {
    if (phrase.empty() || int(phrase.size()) > table_.knowledge.mt_phrases.max_length())
      return background;
    const auto [entry, is_new] = known_.try_emplace(key(side, phrase));
    if (is_new) entry->second = add(table_.rules(side, phrase), phrase, background);
    return entry->second.sum;
  }

  Lexicon::Probabilities probabilities(Side side, Word input, Word output) override {
    return table_.probabilities(side, input, output);
  }

  void describe(const Segment& segment, const Option& option, LearntFeatures& f) const {
    const Words phrase = segment.words.slice(option.begin, option.end);
    const auto& [learnt, sum] = known_.at(key(kMtSide, phrase));
    float share = count_of(learnt, phrase, option.output) / (learnt.sampled + 1.0f);
    if (option.output == phrase) {
      f[kKeptShare] = share * phrase.size();
      return;
    }
    if (const Range behind = segment.source_phrase(option.begin, option.end); !behind.empty()) {
      const Words source = segment.source.slice(behind.begin, behind.end);
      if (const auto found = known_.find(key(kSourceSide, source)); found != known_.end()) {
        const PhraseRules& rules = found->second.learnt;
        share += count_of(rules, source, option.output) / (rules.sampled + 1.0f);
      }
    }
    const uint32_t pairs = count_of(sum, phrase, option.output);
    f[kSupport] = share > 0;
    f[kLearntShare] = share;
    f[kSampleSize] = std::log10(1.0f + sum.sampled);
    f[kPairCount] = std::log10(1.0f + pairs);
    f[kSingletonInput] = sum.sampled == 1;
    f[kSingletonPair] = pairs == 1;
  }

 private:
  struct Counts {
    PhraseRules learnt, sum;
  };

  static uint64_t key(Side side, Words phrase) { return hash_words(phrase, hash_step(1, side)); }

  Counts add(PhraseRules learnt, Words phrase, PhraseRules sum) const {
    auto by_count = [](const PhraseRule& a, const PhraseRule& b) { return a.count > b.count; };
    auto background_count = [&](Words output) { return table_.knowledge.pe.find(output).count(); };
    std::stable_sort(learnt.rules.begin(), learnt.rules.end(), by_count);
    learnt.rules.resize(std::min(learnt.rules.size(), kMaxLearntRules));
    for (const PhraseRule& rule : learnt.rules) {
      const auto same = std::find_if(sum.rules.begin(), sum.rules.end(),
                                     [&](const PhraseRule& r) { return r.output == rule.output; });
      if (same != sum.rules.end()) {
        same->count += rule.count;
      } else {
        sum.rules.push_back({rule.output, rule.count, background_count(rule.output)});
      }
    }
    std::stable_sort(sum.rules.begin(), sum.rules.end(), by_count);
    for (PhraseRule& rule : sum.rules) rule.output_count += table_.output_count(rule.output);
    if (learnt.copied && !sum.copied) sum.copy_output_count = background_count(phrase);
    sum.copied += learnt.copied;
    if (sum.copied) sum.copy_output_count += table_.output_count(phrase);
    sum.sampled += learnt.sampled, sum.occurrences.end += learnt.sampled;
    return {std::move(learnt), std::move(sum)};
  }

  const LearntTable& table_;
  std::unordered_map<uint64_t, Counts> known_;
};

}  // namespace

LearntBatch::Options::Options(std::vector<Option> given)
    : options(std::move(given)), features(options.size()) {
  for (size_t k = 0; k < options.size(); ++k) {
    std::copy_n(options[k].features.begin(), kFeatureCount, features[k].begin());
  }
}

const float* LearntBatch::Options::extended(const float* short_row) const {
  const size_t k = (uintptr_t(short_row) - uintptr_t(options.data())) / sizeof(Option);
  return k < options.size() ? features[k].data() : nullptr;
}

LearntBatch::LearntBatch(const Batch& batch, const LearntTable* table,
                         const PitmanYorModel* language_model)
    : batch_(batch), language_model_(language_model) {
  const LearntTable nothing(batch.knowledge);
  SummedCounts counts(table ? *table : nothing);
  for (const Segment& segment : batch.segments) {
    Options& phrases = phrases_.emplace_back(phrase_options(segment, batch.knowledge, &counts));
    for (size_t k = 0; k < phrases.options.size(); ++k) {
      counts.describe(segment, phrases.options[k], phrases.features[k]);
    }
    if (language_model) estimate_language_model(segment, phrases);
  }
}

void LearntBatch::add_scores(Word first, Word second, Word word, float sign, float* features) {
  const Trigram trigram(first, second, word);
  PitmanYorModel::Score& score = scores_[trigram.dishes.back()];
  if (score.log_probability == 0) score = language_model_->score(trigram);
  features[kLearntLm] += sign * score.log_probability;
  features[kLearntLmGain] += sign * score.gain;
  features[kLearntUnknown] += sign * score.unknown;
}

// What a phrase changes in the score of the MT, if nothing near it changes too.
void LearntBatch::estimate_language_model(const Segment& segment, Options& phrases) {
  auto word_at = [&](size_t at) {
    return at < segment.words.size() ? segment.words[at] : kBoundary;
  };
  for (size_t k = 0; k < phrases.options.size(); ++k) {
    const Option& option = phrases.options[k];
    const Words copy = segment.words.slice(option.begin, option.end);
    if (option.output == copy) continue;
    for (const auto& [words, sign] : {std::pair(option.output, 1.0f), std::pair(copy, -1.0f)}) {
      Word first = word_at(option.begin - 2), second = word_at(option.begin - 1);
      const size_t followers = option.end == segment.size() ? 1 : 2;
      for (size_t at = 0; at < words.size() + followers; ++at) {
        const Word word = at < words.size() ? words[at] : word_at(option.end + at - words.size());
        add_scores(first, second, word, sign, phrases.features[k].data());
        first = second, second = word;
      }
    }
  }
}

NBest LearntBatch::decode(bool hierarchical, Span<float> weights, int beam, int distortion_limit,
                          int count) {
  require(weights.size() == kLearntFeatureCount, "wrong number of weights");
  const Span<float> known = weights.slice(0, kFeatureCount);
  for (size_t s = gap_rules_.size(); hierarchical && s < batch_.segments.size(); ++s) {
    gap_rules_.emplace_back(gap_options(batch_.segments[s], batch_.knowledge));
  }
  NBest lists = batch_.decode(weights, beam, count, [&](size_t s, Forest& forest) {
    const Segment& segment = batch_.segments[s];
    if (hierarchical) {
      build_chart_forest(segment.size(), phrases_[s].options, gap_rules_[s].options, known, {beam},
                         forest);
    } else {
      build_phrase_forest(segment, phrases_[s].options, known, {beam}, distortion_limit, forest);
    }
    for (Edge& edge : forest.edges) {
      if (!edge.features) continue;
      const float* row = phrases_[s].extended(edge.features);
      edge.features = row ? row : gap_rules_[s].extended(edge.features);
      for (int k = kFeatureCount; k < kLearntFeatureCount; ++k)
        edge.score += weights[k] * edge.features[k];
    }
  });
  for (size_t row = 0; language_model_ && row < lists.hypotheses.size(); ++row) {
    float* features = &lists.features[row * kLearntFeatureCount];
    std::fill(features + kLearntLm, features + kLearntFeatureCount, 0);
    for_each_trigram(lists.hypotheses[row],
                     [&](auto... words) { add_scores(words..., 1, features); });
  }
  return lists;
}

}  // namespace ape
