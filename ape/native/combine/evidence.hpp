// The edit gate's features: everything known for or against one proposed edit.
#pragma once

#include <deque>

#include "combine/proposals.hpp"

namespace ape {

// Where a feature has no meaning, such as a source feature without a source.
constexpr float kAbsent = -100;

class FeatureRow {
 public:
  explicit FeatureRow(std::vector<float>& values) : values_(values) {}
  void put(float value) { values_.push_back(value); }
  void put_if(bool present, float value) { put(present ? value : kAbsent); }

 private:
  std::vector<float>& values_;
};

// How often the edit was made, and how often the text was left, in several contexts.
class HistoryEvidence {
 public:
  HistoryEvidence(const Segment& segment, const EditHistory& history);
  void describe(const Proposal& edit, FeatureRow& row);

 private:
  // Of words [begin, end), where they have this many of their neighbours on each side too.
  const Outcomes& outcomes(int begin, int end, int before, int after);

  const Segment& segment_;
  const EditHistory& history_;
  std::vector<Word> padded_;  // The words between two boundaries.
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
  void describe(const Proposal& edit, FeatureRow& row) const;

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
  void describe(const Proposal& edit, FeatureRow& row);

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

void describe_votes(const Proposal& edit, const Proposals& all, FeatureRow& row);
void describe_wording(const Proposal& edit, const Segment& segment, const Knowledge& knowledge,
                      FeatureRow& row);

}  // namespace ape
