// The edit gate's features: everything known for or against one proposed edit.
#pragma once

#include <deque>
#include <string>

#include "gate/proposals.hpp"

namespace ape {

// Where a feature has no meaning, such as a source feature without a source.
constexpr float kAbsent = -100;

// Every row puts the same features in the same order. A model stores their names, so a name must
// keep its meaning.
class FeatureTable {
 public:
  // Names read "group.name".
  void group(const char* name) { group_ = name; }
  void put(const char* name, float value) {
    if (is_first_row_) names.push_back(std::string(group_) + '.' + name);
    values.push_back(value);
  }
  void put_if(const char* name, bool present, float value) { put(name, present ? value : kAbsent); }
  void end_row() { is_first_row_ = false; }

  std::vector<std::string> names;
  std::vector<float> values;

 private:
  const char* group_ = "";
  bool is_first_row_ = true;
};

// How often the edit was made, and how often the text was left, in several contexts.
class HistoryEvidence {
 public:
  HistoryEvidence(const Segment& segment, const Knowledge& knowledge);
  void describe(const Proposal& edit, FeatureTable& row);

 private:
  // Of words [begin, end), where they have this many of their neighbours on each side too.
  const Outcomes& outcomes(int begin, int end, int before, int after);
  Occurrences occurrences(int from, int to);

  const Segment& segment_;
  const EditHistory& history_;
  const SuffixArray& text_;
  std::vector<Word> padded_;        // The words between two boundaries.
  std::vector<Occurrences> found_;  // Of their spans, as far as they have been looked up.
  ScratchMap numbers_;
  std::vector<const Outcomes*> known_;
  std::deque<Outcomes> rare_;
  std::vector<float> kept_rate_;  // By word.
  float mean_kept_rate_ = 0;
};

// What the edit does to one language model's score.
class FluencyEvidence {
 public:
  FluencyEvidence(const Segment& segment, const NgramModel& model, bool classes);
  void describe(const Proposal& edit, FeatureTable& row) const;

 private:
  Word symbol(Word word) const { return classes_ ? segment_.traits.word_class(word) : word; }
  Word symbol_at(int i) const {
    return i < segment_.size() ? symbol(segment_.words[i]) : kBoundary;
  }

  const Segment& segment_;
  const NgramModel& model_;
  bool classes_;
  // Before each word, the closing boundary, and after that.
  std::vector<NgramState> states_;
  std::vector<int> costs_;
};

// Whether the source supports the new words better than the old.
class SourceEvidence {
 public:
  SourceEvidence(const Segment& segment, const Knowledge& knowledge);
  void describe(const Proposal& edit, FeatureTable& row);

 private:
  // The word's probabilities with each source word.
  const Lexicon::Probabilities* with_source(Word word);

  const Segment& segment_;
  const Knowledge& knowledge_;
  ScratchMap numbers_;
  std::deque<std::vector<Lexicon::Probabilities>> known_;
  std::vector<const Lexicon::Probabilities*> mt_;
  std::vector<float> before_, after_;
};

// Whether the segment as a whole reads like the engine's text or like the post-editors'.
class SegmentEvidence {
 public:
  SegmentEvidence(const Segment& segment, const Knowledge& knowledge);
  void describe(FeatureTable& row) const;

 private:
  // Of the words' log ratios of their counts in the post-edits and in the MT.
  float sum_ = 0, least_ = 0, most_ = 0;
  // The same for pairs of neighbouring words.
  float pairs_ = 0, least_pair_ = 0, most_pair_ = 0;
};

void describe_wording(const Proposal& edit, const Segment& segment, const Knowledge& knowledge,
                      FeatureTable& row);

}  // namespace ape
