#include "combine/candidates.hpp"

#include <optional>

#include "combine/cues.hpp"
#include "combine/evidence.hpp"
#include "metrics/bleu.hpp"
#include "metrics/ter.hpp"

namespace ape {

namespace {

// Calls visit(segment, span, is the segment's first) for each edit, after checking its indices.
template <class Length, class Visit>
void for_each_edit(Span<int32_t> places, RaggedView outputs, size_t segments, Length length,
                   Visit visit) {
  require(places.size() == 3 * outputs.size(), "unequal row counts");
  for (size_t row = 0; row < outputs.size(); ++row) {
    const size_t s = places[3 * row], begin = places[3 * row + 1], end = places[3 * row + 2];
    require(s < segments && begin <= end && end <= length(s), "an edit is out of range");
    visit(s, Proposal{int(begin), int(end), outputs[row]},
          row == 0 || places[3 * row] != places[3 * row - 3]);
  }
}

}  // namespace

Candidates find_candidates(const Batch& batch, const std::vector<Votes>& systems) {
  const Knowledge& knowledge = batch.knowledge;
  Proposer proposer(batch, systems);
  Candidates found;
  FeatureRow row(found.features);
  for (size_t s = 0; s < batch.segments.size(); ++s) {
    const Segment& segment = batch.segments[s];
    const Proposals& proposals = proposer.propose(s);
    if (proposals.edits.empty()) continue;
    const FluencyEvidence words(segment, knowledge.word_lm, false);
    const FluencyEvidence classes(segment, knowledge.class_lm, true);
    for (const Proposal& edit : proposals.edits) {
      found.edits.add(s, edit.begin, edit.end, edit.output);
      uint32_t proposers = (edit.leads << 1 | (edit.rules > 0)) << kVotingSystems;
      for (size_t k = 0; k < kVotingSystems; ++k) proposers |= (edit.support[k].part > 0) << k;
      found.proposers.push_back(proposers);
      describe_votes(edit, proposals, row);
      describe_wording(edit, segment, knowledge, row);
      words.describe(edit, row);
      classes.describe(edit, row);
    }
  }
  return found;
}

Examination examine_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs) {
  Examination found;
  FeatureRow row(found.features);
  std::optional<HistoryEvidence> history;
  std::optional<SourceEvidence> source;
  auto length = [&](size_t s) { return batch.segments[s].words.size(); };
  for_each_edit(places, outputs, batch.segments.size(), length,
                [&](size_t s, const Proposal& edit, bool first) {
                  const Segment& segment = batch.segments[s];
                  if (first) {
                    history.emplace(segment, batch.knowledge.history);
                    source.emplace(segment, batch.knowledge);
                  }
                  history->describe(edit, row);
                  source->describe(edit, row);
                  add_cues(edit, name_edit(edit, segment), segment, found.cues);
                });
  return found;
}

std::vector<float> measure_gains(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                 RaggedView outputs) {
  require(mt.size() == pe.size(), "unequal row counts");
  Ter ter;
  Bleu bleu;
  std::vector<float> gains;
  std::vector<Word> edited;
  int old_edits = 0;
  BleuStatistics old{};
  auto length = [&](size_t s) { return mt[s].size(); };
  for_each_edit(places, outputs, mt.size(), length,
                [&](size_t s, const Proposal& edit, bool first) {
                  if (first) {
                    ter.set_reference(pe[s]), bleu.set_reference(pe[s]);
                    old_edits = ter.edits(mt[s]), old = bleu.statistics(mt[s]);
                  }
                  edited.assign(mt[s].begin(), mt[s].begin() + edit.begin);
                  edited.insert(edited.end(), edit.output.begin(), edit.output.end());
                  edited.insert(edited.end(), mt[s].begin() + edit.end, mt[s].end());
                  const BleuStatistics now = bleu.statistics(edited);
                  int matches = 0;
                  for (int n = 0; n < 4; ++n) matches += now.matches[n] - old.matches[n];
                  gains.insert(gains.end(), {float(old_edits - ter.edits(edited)), matches / 4.0f});
                });
  return gains;
}

// Weighted interval scheduling. Each gain was predicted with the neighbouring words as they are,
// so chosen edits leave at least one word between them.
std::vector<int64_t> choose_edits(Span<int32_t> places, Span<float> values) {
  require(places.size() == 3 * values.size(), "unequal row counts");
  std::vector<int64_t> rows, chosen;
  for (size_t row = 0; row < values.size(); ++row) {
    if (values[row] > 0) rows.push_back(row);
  }
  auto end_of = [&](int64_t row) { return std::pair(places[3 * row], places[3 * row + 2]); };
  std::stable_sort(rows.begin(), rows.end(),
                   [&](int64_t a, int64_t b) { return end_of(a) < end_of(b); });
  // Sums start afresh in each segment, so rounding cannot depend on the rest of the batch.
  std::vector<double> best(rows.size() + 1);
  std::vector<size_t> before(rows.size());
  std::vector<bool> taken(rows.size());
  for (size_t k = 0, first = 0; k < rows.size(); ++k) {
    const std::pair start(places[3 * rows[k]], places[3 * rows[k] + 1]);
    if (start.first != places[3 * rows[first]]) first = k;
    before[k] = std::partition_point(rows.begin() + first, rows.begin() + k,
                                     [&](int64_t row) { return end_of(row) < start; }) -
                rows.begin();
    const double with = values[rows[k]] + (before[k] > first ? best[before[k]] : 0);
    const double without = k > first ? best[k] : 0;
    taken[k] = with > without;
    best[k + 1] = std::max(with, without);
  }
  for (size_t k = rows.size(); k > 0; k = taken[k - 1] ? before[k - 1] : k - 1) {
    if (taken[k - 1]) chosen.push_back(rows[k - 1]);
  }
  return {chosen.rbegin(), chosen.rend()};
}

}  // namespace ape
