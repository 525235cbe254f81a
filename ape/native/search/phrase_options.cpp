#include <deque>

#include "search/option_scorer.hpp"

namespace ape {
namespace {

// Options below this share of the likeliest for their span never win, and cost time.
constexpr float kMinShare = 0.01f;
constexpr size_t kMaxSourceRules = 6;
constexpr int kMaxLiteralLength = 3;

// The rules for each span of one sentence, looked up when first asked for.
class SpanRules {
 public:
  SpanRules(const PhraseTable& table, Words sentence)
      : table_(table), sentence_(sentence), known_(sentence.size() * table.max_length()) {}

  const PhraseRules& operator()(int begin, int end) {
    if (end <= begin || end - begin > table_.max_length()) return none_;
    const PhraseRules*& known = known_[begin * table_.max_length() + end - begin - 1];
    if (known) return *known;
    const Occurrences shorter = (*this)(begin, end - 1).occurrences;
    if (end - begin > 1 && shorter.count() == 0) return *(known = &none_);
    return *(known = &table_.rules(sentence_.slice(begin, end), shorter, rare_.emplace_back()));
  }

 private:
  const PhraseTable& table_;
  Words sentence_;
  std::vector<const PhraseRules*> known_;
  std::deque<PhraseRules> rare_;
  const PhraseRules none_;
};

// A name, a path or a term that post-editors have never been seen to translate.
bool is_literal(Words phrase, const Segment& segment, const Knowledge& knowledge) {
  return phrase.size() <= kMaxLiteralLength &&
         std::all_of(phrase.begin(), phrase.end(), [&](Word word) {
           const bool unseen = knowledge.source_pe.input_count(word) == 0;
           return (!unseen || segment.traits[word].shape != Shape::kLower) &&
                  knowledge.source_pe.probabilities(word, word).forward > 0.3f;
         });
}

struct Proposal {
  Words output;
  RuleCounts counts;
};

class Proposals {
 public:
  void start(const PhraseRules& mt, const PhraseRules& source) {
    all.clear();
    blank_.input = mt.sampled, blank_.source_input = source.sampled;
    blank_.sampling = mt.sampled ? float(mt.occurrences.count()) / mt.sampled : 1;
  }

  RuleCounts& operator[](Words output) {
    for (Proposal& proposal : all) {
      if (proposal.output == output) return proposal.counts;
    }
    return all.emplace_back(Proposal{output, blank_}).counts;
  }

  std::vector<Proposal> all;

 private:
  RuleCounts blank_;
};

float share(const RuleCounts& c) {
  return c.pair / (c.input + 1) + c.source_pair / (c.source_input + 1);
}

}  // namespace

std::vector<Option> phrase_options(const Segment& segment, const Knowledge& knowledge) {
  return phrase_options(segment, knowledge, nullptr);
}

std::vector<Option> phrase_options(const Segment& segment, const Knowledge& knowledge,
                                   AddedCounts* added) {
  auto with_added = [&](Side side, Words phrase, const PhraseRules& rules) -> const PhraseRules& {
    return added ? added->rules(side, phrase, rules) : rules;
  };
  SpanRules mt_rules(knowledge.mt_phrases, segment.words);
  SpanRules source_rules(knowledge.source_phrases, segment.source);
  OptionScorer scorer(segment, knowledge, added);
  Proposals proposals;
  std::vector<Option> options;
  options.reserve(segment.size() * 12);
  for (int end = 1; end <= segment.size(); ++end) {
    for (int begin = std::max(0, end - knowledge.mt_phrases.max_length()); begin < end; ++begin) {
      const Words copy = segment.words.slice(begin, end);
      Range behind = segment.source_phrase(begin, end);
      if (behind.empty()) behind = {0, 0};
      const Words source_words = segment.source.slice(behind.begin, behind.end);
      const PhraseRules& mt = with_added(kMtSide, copy, mt_rules(begin, end));
      const PhraseRules& source =
          with_added(kSourceSide, source_words, source_rules(behind.begin, behind.end));

      proposals.start(mt, source);
      if (mt.copied || copy.size() == 1) {
        RuleCounts& counts = proposals[copy];
        counts.pair = mt.copied, counts.output = mt.copy_output_count;
      }
      for (const PhraseRule& rule : mt.rules) {
        RuleCounts& counts = proposals[rule.output];
        counts.pair = rule.count, counts.output = rule.output_count;
      }
      for (size_t rank = 0; rank < source.rules.size(); ++rank) {
        const PhraseRule& rule = source.rules[rank];
        const size_t before = proposals.all.size();
        RuleCounts& counts = proposals[rule.output];
        counts.source_pair = rule.count, counts.output = rule.output_count;
        if (rank >= kMaxSourceRules) proposals.all.resize(before);
      }
      const bool literal =
          !behind.empty() && source_words != copy && is_literal(source_words, segment, knowledge);
      if (source.copied || literal) {
        RuleCounts& counts = proposals[source_words];
        counts.source_pair = source.copied, counts.output = source.copy_output_count;
      }
      if (proposals.all.empty()) continue;

      float best = 0;
      for (const Proposal& proposal : proposals.all) best = std::max(best, share(proposal.counts));
      const Option blank{begin, end, {}, 0, {}, 0, {}};
      scorer.cover(blank);
      for (const auto& [output, counts] : proposals.all) {
        const bool exempt = output == copy || (literal && output == source_words);
        if ((!exempt && share(counts) < kMinShare * best) || !segment.allows(begin, end, output))
          continue;
        options.push_back(blank);
        options.back().output = output;
        scorer.score(options.back(), output, counts);
      }
    }
  }
  return options;
}

}  // namespace ape
