// The decoders' features. ape/search/features.py lists the same names in the same order.
#pragma once

#include <array>

namespace ape {

enum Feature {
  // Every search starts with these four, which depend on more than the rule.
  kWordLm,
  kClassLm,
  kUnknownWords,
  kDistortion,

  kWords,
  kRules,
  kGapRules,
  kGapLength,
  kPhraseForward,
  kPhraseBackward,
  kLexicalForward,
  kLexicalBackward,

  kInsertions,
  kDeletions,
  kSubstitutions,
  kRarity,
  kChangingRules,

  kSourcePhrase,
  kSourceForward,
  kSourceBackward,
  kSourceOnly,
  kFeatureCount
};
constexpr int kSearchFeatures = kWords;

using Features = std::array<float, kFeatureCount>;

}  // namespace ape
