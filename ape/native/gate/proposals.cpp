#include "gate/proposals.hpp"

#include "text/diff.hpp"

namespace ape {
namespace {

// Neighbouring changes are also offered together, since half a move gains nothing.
constexpr int kMaxJoinedGap = 4;
constexpr float kMinPosterior = 0.004f;
constexpr float kMinRuleLogProbability = -3.5f;
constexpr int kUnseen = -2, kForbidden = -1;

bool shares_word(Words a, Words b, const TraitTable& traits) {
  return std::find_first_of(a.begin(), a.end(), b.begin(), b.end(), [&](Word x, Word y) {
           return traits[x].stem == traits[y].stem;
         }) != a.end();
}

}  // namespace

Changes propose_changes(const Batch& batch, const Votes& votes) {
  votes.check(batch.segments.size());
  Changes found;
  Differ differ;
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    const Segment& segment = batch.segments[s];
    const size_t offset = found.changed.size();
    found.changed.resize(offset + 2 * segment.size() + 1);
    for (int64_t best = votes.starts[s], row = best; row < votes.starts[s + 1]; ++row) {
      const Words hypothesis = votes.hypotheses[row];
      const float posterior = votes.posteriors[row];
      const bool is_best = row == best;
      auto propose = [&](const Change& first, const Change& last, bool whole) {
        const Words output = hypothesis.slice(first.new_begin, last.new_end);
        if (output == segment.words.slice(first.begin, last.end)) return;
        found.edits.add(s, first.begin, last.end, output);
        found.tentative.push_back(!is_best && posterior < kMinPosterior);
        found.values.insert(found.values.end(), {posterior, posterior / votes.posteriors[best],
                                                 float(is_best), float(whole)});
      };
      auto moves = [&](const Change& from, const Change& to) {
        return shares_word(segment.words.slice(from.begin, from.end),
                           hypothesis.slice(to.new_begin, to.new_end), segment.traits);
      };
      const auto& changes = differ.changes(segment.words, hypothesis, segment.traits);
      const std::vector<Change>& steps = differ.last_steps();
      if (is_best) found.best_steps.push_back(steps.size());
      for (size_t c = 0, first = 0, after = 0; c < changes.size(); ++c, first = after) {
        const Change& change = changes[c];
        propose(change, change, true);
        while (after < steps.size() && steps[after].end <= change.end) ++after;
        for (size_t k = first; k < after; ++k) {
          found.changed[offset + steps[k].begin + steps[k].end] += posterior;
          if (after - first > 1) propose(steps[k], steps[k], false);
          if (after - first > 2 && k + 1 < after && is_best) propose(steps[k], steps[k + 1], false);
        }
        if (c == 0 || change.begin - changes[c - 1].end > kMaxJoinedGap) continue;
        const Change& before = changes[c - 1];
        if (moves(before, change) || moves(change, before)) propose(before, change, true);
      }
    }
  }
  return found;
}

Proposals propose_rule_cores(const Batch& batch) {
  Proposals found;
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    const Segment& segment = batch.segments[s];
    for (const Option& option : batch.phrases[s]) {
      const Features& f = option.features;
      if (f[kChangingRules] == 0) continue;
      const Change core = trimmed(segment.words.slice(option.begin, option.end), option.output);
      const float source = segment.has_source() ? f[kSourcePhrase] : -20;
      const bool small = core.end - core.begin <= 3 && core.new_end - core.new_begin <= 3;
      const bool likely =
          f[kPhraseForward] > kMinRuleLogProbability || source > kMinRuleLogProbability + 2;
      found.edits.add(s, option.begin + core.begin, option.begin + core.end,
                      option.output.slice(core.new_begin, core.new_end));
      found.tentative.push_back(!small || !likely);
      const float context = option.end - option.begin - (core.end - core.begin);
      found.values.insert(found.values.end(), {1, context, f[kPhraseForward], source});
    }
  }
  return found;
}

Merged merge_proposals(const Batch& batch, const std::vector<ProposalsView>& lists) {
  std::vector<size_t> firsts{0}, done(lists.size());
  for (const auto& [places, outputs, tentative] : lists) {
    require(places.size() == 3 * outputs.size() && tentative.size() == outputs.size(),
            "unequal row counts");
    firsts.push_back(firsts.back() + outputs.size());
  }
  Merged merged{{}, std::vector<int64_t>(firsts.back(), kForbidden)};
  ScratchMap numbers;
  std::vector<int> edit_of_number;
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    const Segment& segment = batch.segments[s];
    numbers.clear(), edit_of_number.clear();
    for (size_t list = 0; list < lists.size(); ++list) {
      const auto& [places, outputs, tentative] = lists[list];
      for (size_t& row = done[list]; row < outputs.size() && size_t(places[3 * row]) == s; ++row) {
        const int begin = places[3 * row + 1], end = places[3 * row + 2];
        require(0 <= begin && begin <= end && end <= segment.size(), "an edit is out of range");
        const size_t number = numbers.find_or_add(
            hash_words(outputs[row], hash_step(1, begin << 16 | end)), edit_of_number.size());
        if (number == edit_of_number.size()) edit_of_number.push_back(kUnseen);
        int& edit = edit_of_number[number];
        if (edit == kUnseen && !tentative[row]) {
          edit =
              segment.allows(begin, end, outputs[row]) ? merged.edits.outputs.size() : kForbidden;
          if (edit != kForbidden) merged.edits.add(s, begin, end, outputs[row]);
        }
        merged.rows[firsts[list] + row] = std::max(edit, kForbidden);
      }
    }
  }
  for (size_t list = 0; list < lists.size(); ++list)
    require(done[list] == lists[list].outputs.size(), "the edits are out of order");
  return merged;
}

}  // namespace ape
