// What an edit's words and its neighbours are like.
#include <cmath>

#include "gate/evidence.hpp"

namespace ape {

SegmentEvidence::SegmentEvidence(const Segment& segment, const Knowledge& knowledge) {
  for (int i = 0; i < segment.size(); ++i) {
    const Occurrences in_mt = knowledge.mt.extend({}, segment.words[i]);
    const Occurrences in_pe = knowledge.pe.extend({}, segment.words[i]);
    const float word = std::log((in_pe.count() + 0.5f) / (in_mt.count() + 0.5f));
    sum_ += word, least_ = std::min(least_, word), most_ = std::max(most_, word);
    const Word next = i + 1 < segment.size() ? segment.words[i + 1] : kBoundary;
    const float pair = std::log((knowledge.pe.extend(in_pe, next).count() + 0.5f) /
                                (knowledge.mt.extend(in_mt, next).count() + 0.5f));
    pairs_ += pair, least_pair_ = std::min(least_pair_, pair),
                    most_pair_ = std::max(most_pair_, pair);
  }
}

void SegmentEvidence::describe(FeatureTable& row) const {
  row.group("segment.words");
  row.put("preference", sum_), row.put("least", least_), row.put("most", most_);
  row.group("segment.pairs");
  row.put("preference", pairs_), row.put("least", least_pair_), row.put("most", most_pair_);
}

void describe_wording(const Proposal& edit, const Segment& segment, const Knowledge& knowledge,
                      FeatureTable& row) {
  const Words old_words = segment.words.slice(edit.begin, edit.end), new_words = edit.output;
  const TraitTable& traits = segment.traits;
  const Lexicon& lexicon = knowledge.mt_pe;
  row.group("wording");
  row.put("old_words", old_words.size()), row.put("new_words", new_words.size());
  row.put("growth", float(new_words.size()) - old_words.size());
  row.put("words_before", edit.begin), row.put("words_after", segment.size() - edit.end);
  row.put("segment_words", segment.size());

  int moved = 0, recased = 0, inflected = 0;
  float similarity = 0;
  for (Word word : new_words) {
    int closest = 0;
    float best = 0;
    for (Word old : old_words) {
      const Traits &a = traits[old], &b = traits[word];
      closest = std::max(closest, old == word ? 3 : a.folded == b.folded ? 2 : a.stem == b.stem);
      best = std::max(best, spelling_similarity(a.letters, b.letters));
    }
    moved += closest == 3, recased += closest == 2, inflected += closest == 1;
    similarity += best / new_words.size();
  }
  row.put("moved", moved), row.put("recased", recased), row.put("inflected", inflected);
  row.put("similarity", similarity);

  for (const auto& [side, words] :
       {std::pair("wording.old", old_words), {"wording.new", new_words}}) {
    row.group(side);
    float rarest = INFINITY, preference = 0;
    int elsewhere = 0;
    for (Word word : words) {
      rarest = std::min(rarest, lexicon.output_count(word));
      // Whether post-editors write the word more often than the engine does.
      preference += std::log((lexicon.output_count(word) + 1) / (lexicon.input_count(word) + 1));
      elsewhere += std::count(segment.words.begin(), segment.words.end(), word) -
                   std::count(old_words.begin(), old_words.end(), word);
    }
    const bool any = !words.empty();
    row.put_if("rarest", any, rarest), row.put("preference", preference);
    row.put("elsewhere", elsewhere);
    row.put("shape", any ? float(traits[words[0]].shape) : kAbsent);
    // Frequent words have distinct counts, so this also names them.
    row.put("count", any ? lexicon.output_count(words[0]) : kAbsent);
    // Quotes and brackets come in pairs.
    row.put_if("unpaired", words.size() == 1 && traits[words[0]].shape == Shape::kPunctuation,
               elsewhere % 2);
  }
  for (const auto& [side, i] :
       {std::pair("wording.left", edit.begin - 1), {"wording.right", edit.end}}) {
    row.group(side);
    const bool inside = i >= 0 && i < segment.size();
    row.put("shape", inside ? float(traits[segment.words[i]].shape) : kAbsent);
    row.put("count", inside ? lexicon.output_count(segment.words[i]) : kAbsent);
  }
}

}  // namespace ape
