#include "patterns/surveys.hpp"

#include <cmath>

namespace ape {
namespace {

constexpr int kCompanyDepth = 40, kLeastCompany = 3;
// An edit that is rarer anywhere may still conflict with another.
constexpr float kLeastRateAnywhere = 0.1f, kLeastRateInContext = 0.5f;
constexpr uint32_t kRecentPairs = 100;
// In a large book thousands of edits recur by chance, so an old one must have done so more often.
constexpr uint32_t kPairsPerRepetition = 2500;

EditFate fate_at(const Casebook& book, const Precedent& place, const CellEdit& edit) {
  return book.pair(place.pair)
      .fate({place.begin, place.begin + edit.end - edit.begin, edit.output, edit.is_variant});
}

void add_shown(const Casebook& book, const Casebook::Shown& shown, int32_t figure,
               std::vector<int32_t>& rows) {
  const EditedPair& pair = book.pair(shown.pair);
  auto characters = [](const std::vector<Cell>& cells, int end) {
    int32_t sum = 0;
    for (int at = 0; at < end; ++at) sum += cells[at].characters;
    return sum;
  };
  const auto [begin, end, new_begin, new_end] = shown.cells;
  rows.insert(rows.end(), {int32_t(shown.pair), begin, end, new_begin, new_end,
                           characters(pair.mt.cells, begin), characters(pair.mt.cells, end),
                           characters(pair.pe, new_begin), characters(pair.pe, new_end), figure});
}

}  // namespace

std::vector<int32_t> list_fates(const Casebook& book, const Text& text, const CellEdit& edit,
                                int depth) {
  std::vector<int32_t> rows;
  for (const Precedent& place : book.precedents(text, edit, depth)) {
    const EditFate fate = fate_at(book, place, edit);
    rows.insert(rows.end(), {int32_t(place.pair), place.begin, int32_t(place.shares), fate.what,
                             fate.left_stays, fate.right_stays});
  }
  return rows;
}

std::vector<int32_t> list_company(const Casebook& book, const Text& text, const CellEdit& edit) {
  std::vector<Precedent> made;
  for (const Precedent& place : book.precedents(text, edit, kCompanyDepth)) {
    const bool is_new = made.empty() || made.back().pair != place.pair;
    if (is_new && fate_at(book, place, edit).what == EditFate::kMade) made.push_back(place);
  }
  std::vector<int32_t> rows;
  for (int at = 1; at < text.size() && made.size() >= kLeastCompany; at += 2) {
    const Cell& word = text.cells[at];
    if (word.kind != CellKind::kWord || (edit.begin <= at && at < edit.end)) continue;
    int changed = 0, stayed = 0;
    for (const Precedent& place : made) {
      const EditedPair& pair = book.pair(place.pair);
      if (!pair.mt.bag.has(word.folded)) continue;
      for (int other = 1; other < pair.mt.size(); other += 2) {
        const bool is_inside = place.begin <= other && other < place.begin + edit.end - edit.begin;
        if (!is_inside && pair.mt.cells[other].folded == word.folded)
          ++(pair.stays(other) ? stayed : changed);
      }
    }
    if (changed < kLeastCompany || 10 * stayed > changed) continue;
    const float here = float(changed) / made.size(),
                usually = book.place_counts(text, at, at + 1)[0] / book.size();
    rows.insert(rows.end(), {at, here > 0.4f && here > 2 * usually});
  }
  return rows;
}

std::vector<int32_t> list_swaps(const Casebook& book, uint32_t first_pair) {
  std::vector<int32_t> rows;
  book.for_edits_since(first_pair, [&](const Casebook::Shown& shown) {
    const CellEdit edit = book.edit_of(shown);
    if (edit.end - edit.begin == 1 && edit.output.size() == 1 &&
        edit.output[0].kind == CellKind::kWord &&
        book.pair(shown.pair).mt.cells[edit.begin].kind == CellKind::kWord && !edit.is_variant)
      add_shown(book, shown, 0, rows);
  });
  return rows;
}

std::vector<int32_t> list_recurring(const Casebook& book) {
  struct Recurring {
    const Casebook::Shown* latest;
    int context, times, lately;
  };
  std::vector<Recurring> found;
  GrowingMap<uint32_t> numbers;
  book.for_edits_since(0, [&](const Casebook::Shown& shown) {
    const CellEdit edit = book.edit_of(shown);
    const Text& text = book.pair(shown.pair).mt;
    const uint64_t old = hash_cells(text.slice(edit.begin, edit.end), edit.is_variant),
                   added = hash_cells(edit.output, edit.is_variant);
    const Cell &left = text.at(token_before(edit.begin)), &right = text.at(token_after(edit.end));
    const uint64_t contexts[] = {0, left.folded, right.folded, key_of(0, left.broad, right.broad)};
    for (int context = 0; context < 4; ++context) {
      uint32_t& number = numbers[key_of(context, old, added, contexts[context])];
      if (number == 0) found.push_back({&shown, context, 0, 0}), number = found.size();
      Recurring& one = found[number - 1];
      if (one.times > 0 && one.latest->pair == shown.pair) continue;
      one.latest = &shown, ++one.times, one.lately += book.size() - shown.pair <= kRecentPairs;
    }
  });
  constexpr Precedent::Shares kShares[] = {Precedent::kAny, Precedent::kLeft, Precedent::kRight,
                                           Precedent::kBroad};
  std::vector<int32_t> rows;
  for (const auto& [shown, context, times, lately] : found) {
    if (times < 2 + int(lately > 0 ? 0 : book.size() / kPairsPerRepetition)) continue;
    const auto places =
        book.place_counts(book.pair(shown->pair).mt, shown->cells.begin, shown->cells.end);
    const float least = context == 0 ? kLeastRateAnywhere : kLeastRateInContext;
    if (std::isfinite(places[context]) &&
        (times >= least * std::min(places[context], places[0]) || (context == 0 && lately >= 2)))
      add_shown(book, *shown, kShares[context], rows);
  }
  return rows;
}

}  // namespace ape
