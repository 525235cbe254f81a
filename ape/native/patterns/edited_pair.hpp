// One post-edit: the edits that it shows, and what became of any stretch of its MT.
#pragma once

#include "patterns/cells.hpp"
#include "text/diff.hpp"

namespace ape {

// No edit that is learnt has more tokens on a side.
constexpr int kLongestEdit = 14;

struct CellEdit {
  int begin, end;
  Cells output;
  bool is_variant;
};

struct EditFate {
  enum { kMade, kKept, kOther } what;
  // Of a made edit: where its cells start in the post-edit, and whether its neighbours stayed.
  int at = 0;
  bool left_stays = false, right_stays = false;
};

class EditedPair {
 public:
  // Adds the pair's edits to `edits`, in cells: each change, its parts, and runs of near changes.
  EditedPair(Text mt, Cells pe, std::vector<Change>& edits);

  // What the post-editor did about this edit of the MT.
  EditFate fate(const CellEdit& edit) const;

  // Whether one of these words left its place in the MT and stands elsewhere in the post-edit.
  bool has_moved(Cells cells) const;
  bool stays(int token) const { return link(token) != kChanged; }

  Text mt;
  std::vector<Cell> pe;

 private:
  struct Step : Change {
    bool is_match;
  };
  std::vector<Step> aligned() const;
  void add_edit(const Step& first, const Step& last, bool at_left, bool at_right,
                std::vector<Change>& edits) const;
  // The cell of the post-edit that an MT token stayed as, or kChanged. The edges stay too.
  int link(int at) const { return at < 0 ? -1 : at >= mt.size() ? int(pe.size()) : links_[at / 2]; }

  static constexpr int kChanged = -2;
  std::vector<int16_t> links_;
  std::vector<uint32_t> moved_;
};

}  // namespace ape
