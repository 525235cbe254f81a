#include "patterns/casebook.hpp"

#include <cmath>

namespace ape {
namespace {

constexpr int kLatestEdits = 24, kMostAgreeing = 8, kRecentPairs = 100;
constexpr float kLeastRate = 0.14f;

uint64_t alone_key(const Text& text, int at) { return key_of(2, text.cells[at].key()); }
uint64_t left_key(const Text& text, int at) {
  return key_of(3, text.at(token_before(at)).folded, text.cells[at].key());
}
uint64_t right_key(const Text& text, int at) {
  return key_of(4, text.cells[at].key(), text.at(token_after(at + 1)).folded);
}
uint64_t class_key(const Text& text, int at) {
  return key_of(5, text.at(token_before(at)).broad, text.cells[at].key(),
                text.at(token_after(at + 1)).broad);
}

// The cells of `text` at `begin` are those of `other` at `at`.
Precedent compared(const Text& text, int begin, int size, const Text& other, int at) {
  Precedent found{0, 0, at, 0};
  const int left = token_before(begin) - begin, right = token_after(begin + size) - begin;
  auto both = [&](int offset, auto Cell::* field) {
    return text.at(begin + offset).*field == other.at(at + offset).*field;
  };
  auto share = [&](Precedent::Shares what, bool holds) { found.shares |= holds ? what : 0u; };
  const bool gaps = both(left + 1, &Cell::exact) && both(right - 1, &Cell::exact);
  share(Precedent::kSpelling,
        same(text.slice(begin, begin + size), other.slice(at, at + size), true));
  share(Precedent::kLeft, both(left, &Cell::folded));
  share(Precedent::kRight, both(right, &Cell::folded));
  share(Precedent::kBoth, both(left, &Cell::folded) && both(right, &Cell::folded));
  share(Precedent::kBroad, gaps && both(left, &Cell::broad) && both(right, &Cell::broad));
  share(Precedent::kNarrow, gaps && both(left, &Cell::narrow) && both(right, &Cell::narrow));
  share(Precedent::kLeftEnding, both(left, &Cell::ending));
  share(Precedent::kRightEnding, both(right, &Cell::ending));
  for (const auto& [from, step] : {std::pair(left, -2), {right, 2}}) {
    for (int k = 0; k < kMostAgreeing / 2 && both(from + k * step, &Cell::folded); ++k) {
      ++found.agreeing;
      if (text.at(begin + from + k * step).kind == CellKind::kEdge) break;
    }
  }
  return found;
}

}  // namespace

CellEdit Casebook::edit_of(const Shown& shown) const {
  const EditedPair& own = pair(shown.pair);
  const auto [begin, end, new_begin, new_end] = shown.cells;
  const Cells output = Cells(own.pe).slice(new_begin, new_end);
  return {begin, end, output, same(own.mt.slice(begin, end), output, false)};
}

void Casebook::push(Text mt, Cells pe) {
  const uint32_t number = size();
  std::vector<Change> changes;
  const Text& text = pairs_.emplace_back(std::move(mt), pe, changes).mt;
  for (int at = 0; at < text.size(); ++at) {
    const Place place{number, uint32_t(at)};
    if (is_token(at)) places_.push(alone_key(text, at), place);
    if (is_token(at) && !pairs_.back().stays(at)) ++written_[key_of(2, text.cells[at].folded)];
    places_.push(left_key(text, at), place), places_.push(right_key(text, at), place);
    if (text.cells[at].kind != CellKind::kWord) places_.push(class_key(text, at), place);
  }
  for (int at = 1; at <= int(pe.size()); at += 2) {
    const uint32_t folded = token_or_edge(pe, at).folded;
    ++written_[key_of(0, token_or_edge(pe, at - 2).folded, folded)], ++written_[key_of(1, folded)];
  }
  for (const Change& change : changes) {
    const CellEdit edit = edit_of({number, change});
    const Cells old = text.slice(edit.begin, edit.end);
    if (edit.is_variant && (old.size() > 1 || !is_token(edit.begin))) continue;
    const Place place{uint32_t(edits_.size()), 0};
    edits_.push_back({number, change});
    if (old.size() > 1 || is_token(edit.begin)) {
      edits_by_old_.push(hash_cells(old, edit.is_variant), place);
      continue;
    }
    // A gap is everywhere, so its neighbours stand in for it.
    edits_by_old_.push(left_key(text, edit.begin), place);
    edits_by_old_.push(right_key(text, edit.begin), place);
    if (!has_kind(edit.output, CellKind::kWord))
      edits_by_old_.push(class_key(text, edit.begin), place);
  }
}

std::array<float, 4> Casebook::place_counts(const Text& text, int begin, int end) const {
  const bool is_gap = end - begin == 1 && !is_token(begin);
  const int first = is_gap ? begin : begin + !is_token(begin),
            last = is_gap ? begin : end - 1 - is_token(end);
  float anywhere = is_gap ? INFINITY : count(&Casebook::places_, alone_key(text, first));
  for (int at = first; at < last; at += 2)
    anywhere = std::min<float>(anywhere, count(&Casebook::places_, right_key(text, at)));
  return {anywhere, float(count(&Casebook::places_, left_key(text, first))),
          float(count(&Casebook::places_, right_key(text, last))),
          text.cells[first].kind == CellKind::kWord
              ? INFINITY
              : count(&Casebook::places_, class_key(text, first))};
}

// Reading an edit's record is costly. Here its count is only set against that of its places.
void Casebook::add_likely_edits(const Text& text, int begin, int end, uint64_t key,
                                size_t first_here, std::vector<CellEdit>& found) const {
  struct Offer {
    CellEdit edit;
    std::array<float, 4> times;
    bool is_near;
  };
  std::vector<Offer> offers;
  int read = 0, pairs = 0;
  uint32_t last_pair = UINT32_MAX;
  for_latest(&Casebook::edits_by_old_, key, kLatestEdits, [&](const Casebook& book, Place place) {
    const Shown& shown = book.edits_[place.pair];
    const CellEdit edit = edit_of(shown);
    ++read, pairs += shown.pair != last_pair, last_pair = shown.pair;
    if (edit.end - edit.begin != end - begin || is_token(edit.begin) != is_token(begin)) return;
    auto offer = std::find_if(offers.begin(), offers.end(), [&](const Offer& other) {
      return same(other.edit.output, edit.output, edit.is_variant);
    });
    if (offer == offers.end())
      offer = offers.insert(offer, {{begin, end, edit.output, edit.is_variant}, {}, false});
    const Precedent like = compared(text, begin, end - begin, pair(shown.pair).mt, edit.begin);
    const uint32_t contexts[] = {~0u, Precedent::kLeft, Precedent::kRight, Precedent::kBroad};
    for (size_t c = 0; c < 4; ++c)
      offer->times[c] += bool((like.shares | Precedent::kAny) & contexts[c]);
    offer->is_near |= like.agreeing >= 3 ||
                      (offer->times[0] >= 2 && pairs == 2 && size() - shown.pair <= kRecentPairs);
  });
  if (offers.empty()) return;
  const std::array<float, 4> places = place_counts(text, begin, end);
  const float scale = float(count(&Casebook::edits_by_old_, key)) / read;
  for (const auto& [edit, times, is_near] : offers) {
    bool is_likely = is_near;
    for (size_t c = 0; c < 4; ++c)
      is_likely |= std::max(times[c], (times[c] - 1) * scale) >=
                   kLeastRate * (std::min(places[c], places[0]) + 1);
    auto is_it = [&edit = edit](const CellEdit& other) {
      return same(other.output, edit.output, edit.is_variant);
    };
    if (is_likely && std::none_of(found.begin() + first_here, found.end(), is_it))
      found.push_back(edit);
  }
}

std::vector<CellEdit> Casebook::edits_for(const Text& text) const {
  std::vector<CellEdit> found;
  for (int begin = 0; begin < text.size(); ++begin) {
    uint64_t hash = key_of(false);
    for (int end = begin + 1; end <= std::min(text.size(), begin + 2 * kLongestEdit + 1); ++end) {
      auto add = [&, first = found.size()](uint64_t key) {
        add_likely_edits(text, begin, end, key, first, found);
      };
      // No old text goes on past two tokens that never stood together.
      if (end - begin > 2 && !is_token(end) &&
          count(&Casebook::places_, right_key(text, end - 3)) == 0)
        break;
      hash = hash_step(hash, text.cells[end - 1].key());
      if (end - begin > 1) {
        add(hash);
      } else if (is_token(begin)) {
        add(hash), add(hash_cells(text.slice(begin, end), true));
      } else {
        add(left_key(text, begin)), add(right_key(text, begin)), add(class_key(text, begin));
      }
    }
  }
  return found;
}

std::vector<Precedent> Casebook::precedents(const Text& text, const CellEdit& edit,
                                            int depth) const {
  const int begin = edit.begin, size = edit.end - begin;
  const Cells old = text.slice(begin, edit.end);
  std::vector<Precedent> found;
  auto read = [&](uint64_t key, int at, uint32_t shares) {
    int wanted = depth;
    for_latest(&Casebook::places_, key, 4 * depth, [&](const Casebook&, Place place) {
      if (wanted == 0) return;
      const Text& other = pair(place.pair).mt;
      const int start = int(place.at) - (at - begin);
      if (start < 0 || start + size > other.size() ||
          !std::equal(old.begin(), old.end(), &other.cells[start], [&](auto& a, auto& b) {
            return a.key(edit.is_variant) == b.key(edit.is_variant);
          }))
        return;
      --wanted;
      found.push_back(compared(text, begin, size, other, start));
      found.back().pair = place.pair, found.back().shares |= shares;
    });
  };
  const bool is_gap = size == 1 && !is_token(begin);
  const int first = is_gap ? begin : begin + !is_token(begin);
  const int last = is_gap ? begin : edit.end - 1 - is_token(edit.end);
  read(is_gap          ? class_key(text, first)
       : first == last ? alone_key(text, first)
                       : right_key(text, first),
       first, Precedent::kAny);
  // A short list holds all there is.
  if (is_gap || int(found.size()) >= depth / 4) {
    read(left_key(text, first), first, 0), read(right_key(text, last), last, 0);
    if (!is_gap && text.cells[first].kind != CellKind::kWord)
      read(class_key(text, first), first, 0);
  }
  auto order = [](const Precedent& p) { return std::tuple(p.pair, p.begin, p.shares); };
  std::sort(found.begin(), found.end(), [&](auto& a, auto& b) { return order(a) > order(b); });
  found.erase(std::unique(found.begin(), found.end(),
                          [](auto& a, auto& b) { return a.pair == b.pair && a.begin == b.begin; }),
              found.end());
  return found;
}

}  // namespace ape
