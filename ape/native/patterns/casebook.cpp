#include "patterns/casebook.hpp"

#include <cmath>

namespace ape {
namespace {

constexpr int kLatestEdits = 24, kRecentPairs = 100;
constexpr float kSampleRate = 0.1f;

// What an edit needs to have its record read: a rate in some context, or agreeing neighbours.
// In a large book, most edits that barely pass do so by chance.
struct Bar {
  float rate;
  int agreeing;
};
Bar bar_for(uint32_t pairs) { return pairs < 8000 ? Bar{0.14f, 3} : Bar{0.3f, 4}; }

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

uint64_t output_key(const CellEdit& edit) {
  uint64_t hash = key_of(edit.end - edit.begin, is_token(edit.begin));
  for (const Cell& cell : edit.output) hash = hash_step(hash, symbol(cell, edit.is_variant));
  return hash;
}

}  // namespace

Surroundings::Surroundings(Cells text, int begin, int end) {
  for (int side : {0, 1}) {
    const int at = side ? token_after(end) : token_before(begin), step = side ? 1 : -1;
    for (int k = 0; k < kReach; ++k) words[side][k] = token_or_edge(text, at + 2 * k * step).folded;
    const Cell& nearest = token_or_edge(text, at);
    gaps[side] = token_or_edge(text, at - step).exact;
    broad[side] = nearest.broad, narrow[side] = nearest.narrow, endings[side] = nearest.ending;
  }
}

uint32_t Surroundings::shares(const Surroundings& other) const {
  const bool left = words[0][0] == other.words[0][0], right = words[1][0] == other.words[1][0];
  const bool same_gaps = gaps[0] == other.gaps[0] && gaps[1] == other.gaps[1];
  auto between = [&](const uint16_t* own, const uint16_t* others) {
    return same_gaps & (own[0] == others[0]) & (own[1] == others[1]);
  };
  return left * Precedent::kLeft | right * Precedent::kRight | (left & right) * Precedent::kBoth |
         between(broad, other.broad) * Precedent::kBroad |
         between(narrow, other.narrow) * Precedent::kNarrow |
         (endings[0] == other.endings[0]) * Precedent::kLeftEnding |
         (endings[1] == other.endings[1]) * Precedent::kRightEnding;
}

int Surroundings::agreeing(const Surroundings& other) const {
  int count = 0;
  for (int side : {0, 1}) {
    for (int k = 0; k < kReach && words[side][k] == other.words[side][k]; ++k) {
      ++count;
      if (words[side][k] == 0) break;
    }
  }
  return count;
}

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
  texts_.push_back(text.cells);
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
    glances_.push_back({{text.cells, edit.begin, edit.end}, number, output_key(edit)});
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

// A gate that has learnt from more pairs than these knows better when an occasional edit is due.
bool Casebook::is_left_to_gate(const Text& text, int begin, int end, uint64_t key,
                               uint32_t times_shown) const {
  if (!is_sample_ && !(earlier_ && earlier_->is_sample_ && edits_by_old_.count(key) == 0))
    return false;
  if (times_shown < 2) return true;
  if (end - begin == 1 && !is_token(begin))
    return times_shown < kSampleRate * count(&Casebook::places_, key);
  const std::array<float, 4> places = place_counts(text, begin, end);
  return times_shown < kSampleRate * std::min(places[0], places[3]);
}

// Reading an edit's record is costly. Here its count is only set against that of its places.
void Casebook::add_likely_edits(const Text& text, int begin, int end, uint64_t key,
                                size_t first_here, std::vector<CellEdit>& found) const {
  struct Offer {
    uint64_t output;
    const Shown* shown;
    std::array<float, 4> times;
    bool is_near;
  };
  const uint32_t times_shown = count(&Casebook::edits_by_old_, key);
  if (times_shown == 0 || is_left_to_gate(text, begin, end, key, times_shown)) return;
  const Surroundings here(text.cells, begin, end);
  const Bar bar = bar_for(size());
  Offer offers[kLatestEdits], *after = offers;
  int read = 0, pairs = 0;
  uint32_t last_pair = UINT32_MAX;
  for_latest(&Casebook::edits_by_old_, key, kLatestEdits, [&](const Casebook& book, Place place) {
    const Glance& seen = book.glances_[place.pair];
    ++read, pairs += seen.pair != last_pair, last_pair = seen.pair;
    Offer* offer = std::find_if(offers, after,
                                [&](const Offer& other) { return other.output == seen.output; });
    if (offer == after) *after++ = {seen.output, &book.edits_[place.pair], {}, false};
    const uint32_t shares = here.shares(seen.around) | Precedent::kAny;
    const uint32_t contexts[] = {~0u, Precedent::kLeft, Precedent::kRight, Precedent::kBroad};
    for (size_t c = 0; c < 4; ++c) offer->times[c] += bool(shares & contexts[c]);
    offer->is_near |= here.agreeing(seen.around) >= bar.agreeing ||
                      (offer->times[0] >= 2 && pairs == 2 && size() - seen.pair <= kRecentPairs);
    return true;
  });
  const std::array<float, 4> places = place_counts(text, begin, end);
  const float scale = float(times_shown) / read;
  for (const auto& [output, shown, times, is_near] : Span<Offer>(offers, after - offers)) {
    bool is_likely = is_near;
    for (size_t c = 0; c < 4; ++c)
      is_likely |= std::max(times[c], (times[c] - 1) * scale) >=
                   bar.rate * (std::min(places[c], places[0]) + 1);
    if (!is_likely) continue;
    const CellEdit edit = edit_of(*shown);
    if (edit.end - edit.begin != end - begin || is_token(edit.begin) != is_token(begin)) continue;
    auto is_it = [&](const CellEdit& other) {
      return same(other.output, edit.output, edit.is_variant);
    };
    if (std::none_of(found.begin() + first_here, found.end(), is_it))
      found.push_back({begin, end, edit.output, edit.is_variant});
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
  const Surroundings here(text.cells, begin, edit.end);
  std::vector<std::pair<Place, Cells>> waiting;
  auto read = [&](uint64_t key, int at, uint32_t shares) {
    int wanted = depth;
    auto compare_waiting = [&] {
      for (const auto& [place, other] : waiting) {
        const int start = int(place.at) - (at - begin);
        if (start < 0 || start + size > int(other.size()) ||
            !std::equal(old.begin(), old.end(), &other[start], [&](auto& a, auto& b) {
              return a.key(edit.is_variant) == b.key(edit.is_variant);
            }))
          continue;
        --wanted;
        const Surroundings there(other, start, start + size);
        const bool is_spelt_alike = same(old, other.slice(start, start + size), true);
        found.push_back({place.pair,
                         shares | here.shares(there) | is_spelt_alike * Precedent::kSpelling, start,
                         here.agreeing(there)});
      }
      waiting.clear();
    };
    // Places wait until there may be enough, so that their cells are fetched side by side.
    for_latest(&Casebook::places_, key, 4 * depth, [&](const Casebook& book, Place place) {
      const Cells other = book.texts_[place.pair - book.first_];
      for (int near = std::max(int(place.at) - 8, 0);
           near < std::min<int>(place.at + 10, other.size()); near += 2)
        __builtin_prefetch(&other[near]);
      waiting.push_back({place, other});
      if (int(waiting.size()) == wanted) compare_waiting();
      return wanted > 0;
    });
    compare_waiting();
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
