// Post-edits in the order in which they were made, indexed by their edits and by every place where
// an edit could have been made. Look-ups read the latest places only, so old habits fade.
#pragma once

#include <deque>

#include "base/place_index.hpp"
#include "patterns/edited_pair.hpp"

namespace ape {

// A place in an earlier pair that has the same cells, and what else it shares.
struct Precedent {
  enum Shares : uint32_t {
    kAny = 1,
    kSpelling = 2,
    kLeft = 4,
    kRight = 8,
    kBoth = 16,
    kBroad = 32,
    kNarrow = 64,
    kLeftEnding = 128,
    kRightEnding = 256,
  };
  uint32_t pair, shares;
  int begin;
  // How many tokens agree on the two sides.
  int agreeing;
};

// The tokens and gaps on the left and the right of some cells, the nearest first.
struct Surroundings {
  Surroundings(Cells text, int begin, int end);

  // Of `Precedent::Shares`, those that depend on these alone.
  uint32_t shares(const Surroundings& other) const;
  int agreeing(const Surroundings& other) const;

  static constexpr int kReach = 4;
  uint32_t words[2][kReach];  // 0 beyond the text.
  uint32_t gaps[2];
  uint16_t broad[2], narrow[2], endings[2];
};

// It must not change while another thread reads it.
class Casebook {
 public:
  // The pairs of `earlier`, which must outlive this and stay as it is, come first.
  // A sample has only the last of a trained gate's pairs.
  Casebook(const Casebook* earlier, bool is_sample)
      : earlier_(earlier), first_(earlier ? earlier->size() : 0), is_sample_(is_sample) {}

  void push(Text mt, Cells pe);
  uint32_t size() const { return first_ + pairs_.size(); }
  const EditedPair& pair(uint32_t number) const {
    return number < first_ ? earlier_->pair(number) : pairs_[number - first_];
  }

  // The edits that were lately made to cells that this text has, in the order of the text.
  std::vector<CellEdit> edits_for(const Text& text) const;
  // The latest first. Each kind of context is read to `depth` places.
  std::vector<Precedent> precedents(const Text& text, const CellEdit& edit, int depth) const;
  // How often the post-edits have these two tokens in a row, or the one.
  uint32_t written(const Cell& first, const Cell& second) const {
    return written(key_of(0, first.folded, second.folded));
  }
  uint32_t written(const Cell& token) const { return written(key_of(1, token.folded)); }

  // Whether post-editors mostly change this token, and have done so more than these times.
  bool changes_anyway(const Cell& token, uint32_t times) const {
    const uint32_t changed = written(key_of(2, token.folded));
    return changed >= times + 2 && changed > 2 * written(token);
  }

  struct Shown {
    uint32_t pair;
    Change cells;
  };
  template <class Visit>
  void for_edits_since(uint32_t pair, Visit visit) const {
    if (pair < first_) earlier_->for_edits_since(pair, visit);
    auto is_before = [&](const Shown& shown) { return shown.pair < pair; };
    std::for_each(std::partition_point(edits_.begin(), edits_.end(), is_before), edits_.end(),
                  visit);
  }
  // No fewer than the places that have these cells: anywhere, after the same word, before the same
  // word, and between the same classes. Infinite where that is no condition of its own.
  std::array<float, 4> place_counts(const Text& text, int begin, int end) const;
  CellEdit edit_of(const Shown& shown) const;

 private:
  uint32_t written(uint64_t key) const {
    return written_.get(key) + (earlier_ ? earlier_->written(key) : 0);
  }
  uint32_t count(PlaceIndex Casebook::* index, uint64_t key) const {
    return (this->*index).count(key) + (earlier_ ? earlier_->count(index, key) : 0);
  }
  bool is_left_to_gate(const Text& text, int begin, int end, uint64_t key,
                       uint32_t times_shown) const;
  void add_likely_edits(const Text& text, int begin, int end, uint64_t key, size_t first_here,
                        std::vector<CellEdit>& found) const;
  // Stops early if `visit` returns false.
  template <class Visit>
  void for_latest(PlaceIndex Casebook::* index, uint64_t key, int most, Visit visit) const {
    (this->*index).while_latest(key, [&](Place place) {
      most = visit(*this, place) ? most - 1 : 0;
      return most > 0;
    });
    if (earlier_ && most > 0) earlier_->for_latest(index, key, most, visit);
  }

  const Casebook* earlier_;
  uint32_t first_;
  bool is_sample_;
  std::deque<EditedPair> pairs_;
  std::vector<Cells> texts_;
  std::vector<Shown> edits_;
  // Beside `edits_`: all that a first look at an edit needs, in one cache line.
  struct alignas(64) Glance {
    Surroundings around;
    uint32_t pair;
    uint64_t output;
  };
  std::vector<Glance> glances_;
  PlaceIndex places_, edits_by_old_;
  // Of pairs of tokens and of tokens in the post-edits, and of MT tokens that did not stay.
  GrowingMap<uint32_t> written_;
};

}  // namespace ape
