// One post-edit, aligned with the model's link counts and with the diff.
#pragma once

#include "search/added_counts.hpp"
#include "text/diff.hpp"

namespace ape {

constexpr int kMaxEditLength = 5;

// The words between two kBoundary, so that the edges count as context.
std::vector<Word> padded(Words words);

// One side of the pair, with its links to the post-edit. All positions are those in padded text.
struct LinkedSide {
  std::vector<Word> words;
  std::vector<Link> links;
  std::vector<Range> forward, backward;

  // The post-edit words linked with these, or nothing if they have links elsewhere too.
  Range consistent_output(Range input) const;
};

// What the post-editor did where an edit could have been made.
enum class Fate { kMade, kKept, kOther };

// What became of some MT words.
struct Rendering {
  // By the diff, without and with the words inserted at either edge; and by the links.
  Words tight, loose, linked;
  bool kept;

  Fate fate(Words wanted) const;
};

class LearntPair {
 public:
  LearntPair(Words mt, Words source, Words post_edit, bool counted, const Knowledge& knowledge,
             const TraitTable& traits);

  Words mt() const { return sides[kMtSide].words; }
  Words output(Range range) const { return Words(pe).slice(range.begin, range.end); }
  Rendering rendering(int begin, int end) const;

  std::vector<Word> pe;
  LinkedSide sides[2];
  // Whole changes, their single steps and linked phrases: the edits that may recur.
  std::vector<Change> edits;
  // False if the model was trained on the pair, and so has its counts already.
  bool counted;

 private:
  void list_edits(const std::vector<Change>& changes, const std::vector<Change>& steps);

  std::vector<Range> image_;  // By MT word, what the diff makes of it; empty for a deletion.
};

}  // namespace ape
