// Turns a rule's counts and words into its features.
#pragma once

#include "base/scratch_map.hpp"
#include "search/added_counts.hpp"
#include "text/diff.hpp"

namespace ape {

// Zero wherever the corpus has nothing to say.
struct RuleCounts {
  float pair = 0, input = 0;                // In the sample of the MT phrase.
  float sampling = 1;                       // Occurrences of the MT phrase for each one sampled.
  float output = 0;                         // In all post-edits.
  float source_pair = 0, source_input = 0;  // In the sample of the source phrase.
};

class OptionScorer {
 public:
  OptionScorer(const Segment& segment, const Knowledge& knowledge, AddedCounts* added = nullptr)
      : segment_(segment), knowledge_(knowledge), added_(added) {}

  // Sets the MT words that the following options replace: those of the span outside its gaps.
  void cover(const Option& span);
  Words covered() const { return input_; }
  void score(Option& option, Words output_words, const RuleCounts& counts);

 private:
  struct LexicalWeights {
    double forward = 1, backward = 1;
  };
  // `places` are in the side's words. The first `answered` must be explained by the output.
  LexicalWeights lexical_weights(Side side, Span<int> places, size_t answered, Words output);

  const Segment& segment_;
  const Knowledge& knowledge_;
  AddedCounts* added_;
  std::vector<Word> input_;
  // The first `owned_` are those that the MT words answer for; the rest are only linked with them.
  std::vector<Word> source_;
  size_t owned_ = 0;
  std::vector<int> input_places_, source_places_;
  // A segment's options share most of their words. Each word of their outputs has a row of its
  // probabilities with the side's words, which are negative until they are looked up.
  ScratchMap rows_;
  std::vector<Lexicon::Probabilities> probabilities_;
  std::vector<float> best_backward_;
  Differ differ_;
};

}  // namespace ape
