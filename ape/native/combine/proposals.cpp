#include "combine/proposals.hpp"

namespace ape {
namespace {

// Neighbouring changes are also offered together, since half a move gains nothing.
constexpr int kMaxJoinedGap = 4;
constexpr float kMinPosterior = 0.004f;
constexpr float kMinRuleLogProbability = -3.5f;
constexpr int kUnseen = -1, kForbidden = -2;

bool shares_word(Words a, Words b, const TraitTable& traits) {
  return std::find_first_of(a.begin(), a.end(), b.begin(), b.end(), [&](Word x, Word y) {
           return traits[x].stem == traits[y].stem;
         }) != a.end();
}

}  // namespace

Proposer::Proposer(const Batch& batch, const std::vector<Votes>& systems)
    : batch_(batch), systems_(systems) {
  require(systems.size() == kVotingSystems, "wrong number of systems");
  for (const Votes& votes : systems) votes.check(batch.segments.size());
}

Proposal* Proposer::find(const Segment& segment, int begin, int end, Words output, bool add) {
  const size_t number = numbers_.find_or_add(hash_words(output, hash_step(1, begin << 16 | end)),
                                             edit_of_number_.size());
  if (number == edit_of_number_.size()) edit_of_number_.push_back(kUnseen);
  int& edit = edit_of_number_[number];
  if (edit == kUnseen && add) {
    edit = segment.allows(begin, end, output) ? found_.edits.size() : kForbidden;
    if (edit != kForbidden) found_.edits.push_back(Proposal{begin, end, output});
  }
  return edit < 0 ? nullptr : &found_.edits[edit];
}

void Proposer::add_hypothesis(const Segment& segment, Words hypothesis, size_t system,
                              float posterior, float relative, bool is_best) {
  auto support = [&](const Change& first, const Change& last, bool whole) {
    const Words output = hypothesis.slice(first.new_begin, last.new_end);
    if (output == segment.words.slice(first.begin, last.end)) return;
    Proposal* edit =
        find(segment, first.begin, last.end, output, is_best || posterior >= kMinPosterior);
    if (!edit) return;
    Proposal::Support& votes = edit->support[system];
    votes.part += posterior;
    votes.whole += whole ? posterior : 0;
    votes.best = std::max(votes.best, relative);
    votes.in_best |= is_best;
    edit->leads |= is_best && whole && system == kLeadingSystem;
  };
  const std::vector<Change>& changes = differ_.changes(segment.words, hypothesis, segment.traits);
  const std::vector<Change>& steps = differ_.last_steps();
  if (is_best) found_.best_steps[system] = steps.size();
  for (size_t c = 0, first = 0, after = 0; c < changes.size(); ++c, first = after) {
    const Change& change = changes[c];
    support(change, change, true);
    while (after < steps.size() && steps[after].end <= change.end) ++after;
    for (size_t k = first; k < after; ++k) {
      found_.changed[system][steps[k].begin + steps[k].end] += posterior;
      if (after - first > 1) support(steps[k], steps[k], false);
      if (after - first > 2 && k + 1 < after && is_best) support(steps[k], steps[k + 1], false);
    }
    if (c == 0 || change.begin - changes[c - 1].end > kMaxJoinedGap) continue;
    const Change& before = changes[c - 1];
    auto moves = [&](const Change& from, const Change& to) {
      return shares_word(segment.words.slice(from.begin, from.end),
                         hypothesis.slice(to.new_begin, to.new_end), segment.traits);
    };
    if (moves(before, change) || moves(change, before)) support(before, change, true);
  }
}

void Proposer::add_rules(const Segment& segment, Span<Option> options) {
  for (const Option& option : options) {
    const Features& f = option.features;
    if (f[kChangingRules] == 0) continue;
    const Change core = trimmed(segment.words.slice(option.begin, option.end), option.output);
    const float source = segment.has_source() ? f[kSourcePhrase] : -20;
    const bool small = core.end - core.begin <= 3 && core.new_end - core.new_begin <= 3;
    const bool likely =
        f[kPhraseForward] > kMinRuleLogProbability || source > kMinRuleLogProbability + 2;
    Proposal* edit = find(segment, option.begin + core.begin, option.begin + core.end,
                          option.output.slice(core.new_begin, core.new_end), small && likely);
    if (!edit) continue;
    ++edit->rules;
    edit->widest_rule =
        std::max(edit->widest_rule, option.end - option.begin - (core.end - core.begin));
    edit->rule_forward = std::max(edit->rule_forward, f[kPhraseForward]);
    edit->rule_source = std::max(edit->rule_source, source);
  }
}

const Proposals& Proposer::propose(size_t s) {
  const Segment& segment = batch_.segments[s];
  found_.edits.clear(), numbers_.clear(), edit_of_number_.clear();
  for (size_t system = 0; system < kVotingSystems; ++system) {
    const auto& [hypotheses, starts, posteriors] = systems_[system];
    found_.changed[system].assign(2 * segment.size() + 1, 0);
    for (int64_t row = starts[s]; row < starts[s + 1]; ++row) {
      add_hypothesis(segment, hypotheses[row], system, posteriors[row],
                     posteriors[row] / posteriors[starts[s]], row == starts[s]);
    }
  }
  for (int i = 0; i < segment.size(); ++i) find(segment, i, i + 1, {}, true);
  add_rules(segment, batch_.phrases[s]);
  return found_;
}

}  // namespace ape
