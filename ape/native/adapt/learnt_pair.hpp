// One post-edit, aligned with the model's link counts and with the diff.
#pragma once

#include "search/added_counts.hpp"
#include "text/diff.hpp"

namespace ape {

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

class LearntPair {
 public:
  LearntPair(Words mt, Words source, Words post_edit, bool counted, const Knowledge& knowledge,
             const TraitTable& traits);

  Words mt() const { return sides[kMtSide].words; }
  Words output(Range range) const { return Words(pe).slice(range.begin, range.end); }

  std::vector<Word> pe;
  LinkedSide sides[2];
  // False if the model was trained on the pair, and so has its counts already.
  bool counted;
};

}  // namespace ape
