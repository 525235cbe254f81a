#include "gate/candidates.hpp"

#include <optional>

#include "gate/cues.hpp"
#include "metrics/bleu.hpp"
#include "metrics/ter.hpp"
#include "text/distances.hpp"

namespace ape {

namespace {

// Beyond so many trials, the search for shifts can take seconds over the edits of one segment.
// A batch can afford a stray such segment, but a corpus of rewritten paragraphs would take hours.
constexpr int kMostSlowTrials = 100, kMostSlowSegments = 2;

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

// Calls visit(segment, edit, is the segment's first).
template <class Visit>
void for_each_edit(const Batch& batch, Span<int32_t> places, RaggedView outputs, Visit visit) {
  for_each_edit(
      places, outputs, batch.segments.size(),
      [&](size_t s) { return batch.segments[s].words.size(); },
      [&](size_t s, const Proposal& edit, bool first) { visit(batch.segments[s], edit, first); });
}

}  // namespace

FeatureTable describe_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs) {
  FeatureTable table;
  std::optional<FluencyEvidence> words, classes;
  std::optional<SegmentEvidence> whole;
  for_each_edit(batch, places, outputs,
                [&](const Segment& segment, const Proposal& edit, bool first) {
                  if (first) {
                    whole.emplace(segment, batch.knowledge);
                    words.emplace(segment, batch.knowledge.word_lm, false);
                    classes.emplace(segment, batch.knowledge.class_lm, true);
                  }
                  describe_wording(edit, segment, batch.knowledge, table);
                  words->describe(edit, table), classes->describe(edit, table);
                  whole->describe(table);
                  table.end_row();
                });
  return table;
}

FeatureTable examine_edits(const Batch& batch, Span<int32_t> places, RaggedView outputs) {
  FeatureTable table;
  std::optional<HistoryEvidence> history;
  std::optional<SourceEvidence> source;
  for_each_edit(batch, places, outputs,
                [&](const Segment& segment, const Proposal& edit, bool first) {
                  if (first) {
                    history.emplace(segment, batch.knowledge);
                    source.emplace(segment, batch.knowledge);
                  }
                  history->describe(edit, table), source->describe(edit, table);
                  table.end_row();
                });
  return table;
}

Ragged find_cues(const Batch& batch, Span<int32_t> places, RaggedView outputs) {
  Ragged cues;
  for_each_edit(batch, places, outputs, [&](const Segment& segment, const Proposal& edit, bool) {
    add_cues(edit, name_edit(edit, segment), segment, cues);
  });
  cues.values.shrink_to_fit();  // Training keeps them all.
  return cues;
}

std::vector<float> distances_saved(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                   RaggedView outputs, RaggedView spellings) {
  require(mt.size() == pe.size(), "unequal row counts");
  for (RaggedView side : {mt, pe, outputs}) {
    for (Word word : side.values) require(word < spellings.size(), "a word has no spelling");
  }
  Ragged text, other;
  auto spelt = [&](Words words, Ragged& rows) {
    rows.values.clear(), rows.starts.resize(1);
    for (Word word : words) rows.add(spellings[word]);
    return rows.view();
  };
  std::optional<EditedDistances> distances;
  std::vector<float> saved;
  auto length = [&](size_t s) { return mt[s].size(); };
  for_each_edit(
      places, outputs, mt.size(), length, [&](size_t s, const Proposal& edit, bool first) {
        if (first) distances.emplace(spelt(mt[s], text), spelt(pe[s], other).values);
        saved.push_back(distances->saved(edit.begin, edit.end, spelt(edit.output, other).values));
      });
  return saved;
}

std::vector<float> measure_gains(RaggedView mt, RaggedView pe, Span<int32_t> places,
                                 RaggedView outputs, bool is_exact) {
  require(mt.size() == pe.size(), "unequal row counts");
  Ter ter;
  Bleu bleu;
  std::vector<float> gains;
  std::vector<Word> edited;
  int old_edits = 0;
  BleuStatistics old{};
  bool has_shifts = true;
  int slow_segments = 0;
  auto edits_of = [&](Words words, size_t s) {
    if (has_shifts) return ter.edits(words);
    const int64_t starts[] = {0, int64_t(words.size())};
    return EditedDistances({words, {starts, 2}}, pe[s]).unedited();
  };
  auto length = [&](size_t s) { return mt[s].size(); };
  for_each_edit(
      places, outputs, mt.size(), length, [&](size_t s, const Proposal& edit, bool first) {
        if (first) {
          ter.set_reference(pe[s]), bleu.set_reference(pe[s]);
          old_edits = ter.edits(mt[s]), old = bleu.statistics(mt[s]);
          const bool is_slow = ter.slow_trials() > kMostSlowTrials;
          has_shifts = is_exact || !is_slow || ++slow_segments <= kMostSlowSegments;
          if (!has_shifts) old_edits = edits_of(mt[s], s);
        }
        edited.assign(mt[s].begin(), mt[s].begin() + edit.begin);
        edited.insert(edited.end(), edit.output.begin(), edit.output.end());
        edited.insert(edited.end(), mt[s].begin() + edit.end, mt[s].end());
        const BleuStatistics now = bleu.statistics(edited);
        int matches = 0;
        for (int n = 0; n < 4; ++n) matches += now.matches[n] - old.matches[n];
        gains.insert(gains.end(), {float(old_edits - edits_of(edited, s)), matches / 4.0f});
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
