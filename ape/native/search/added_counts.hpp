// Counts from beyond the training corpus, which add to its own.
#pragma once

#include "search/options.hpp"

namespace ape {

// What a rule or a link starts from. It always leads to the post-edit.
enum Side { kMtSide, kSourceSide };

class AddedCounts {
 public:
  virtual ~AddedCounts() = default;
  // The sum, valid for as long as this object.
  virtual const PhraseRules& rules(Side side, Words phrase, const PhraseRules& background) = 0;
  virtual Lexicon::Probabilities probabilities(Side side, Word input, Word output) = 0;
};

std::vector<Option> phrase_options(const Segment& segment, const Knowledge& knowledge,
                                   AddedCounts* added);

}  // namespace ape
