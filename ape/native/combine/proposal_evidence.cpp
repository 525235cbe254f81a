// The evidence that lies in a proposal itself: who made it, and what its words are like.
#include <cmath>

#include "combine/evidence.hpp"

namespace ape {

void describe_votes(const Proposal& edit, const Proposals& all, FeatureRow& row) {
  float votes = 0, part = 0;
  for (size_t system = 0; system < kVotingSystems; ++system) {
    const Proposal::Support& support = edit.support[system];
    const std::vector<float>& changed = all.changed[system];
    const int first = 2 * edit.begin, last = 2 * edit.end;
    row.put(support.whole), row.put(support.part), row.put(support.best);
    // How sure the system is that something here is wrong.
    row.put(*std::max_element(&changed[first], &changed[last] + 1));
    votes += support.in_best, part += support.part;
  }
  row.put(votes), row.put(part);
  const std::vector<float>& changed = all.changed[kLeadingSystem];
  row.put(edit.begin > 0 ? changed[2 * edit.begin - 1] : kAbsent);
  row.put(size_t(2 * edit.end + 1) < changed.size() ? changed[2 * edit.end + 1] : kAbsent);
  row.put(2.0f * all.best_steps[kLeadingSystem] / changed.size());
  row.put(edit.rules), row.put(edit.widest_rule), row.put(edit.rule_forward),
      row.put(edit.rule_source);
}

void describe_wording(const Proposal& edit, const Segment& segment, const Knowledge& knowledge,
                      FeatureRow& row) {
  const Words old_words = segment.words.slice(edit.begin, edit.end), new_words = edit.output;
  const TraitTable& traits = segment.traits;
  const Lexicon& lexicon = knowledge.mt_pe;
  row.put(old_words.size()), row.put(new_words.size()),
      row.put(float(new_words.size()) - old_words.size());
  row.put(edit.begin), row.put(segment.size() - edit.end), row.put(segment.size());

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
  row.put(moved), row.put(recased), row.put(inflected), row.put(similarity);

  for (Words words : {old_words, new_words}) {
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
    row.put_if(any, rarest), row.put(preference), row.put(elsewhere);
    row.put(any ? float(traits[words[0]].shape) : kAbsent);
    // Frequent words have distinct counts, so this also names them.
    row.put(any ? lexicon.output_count(words[0]) : kAbsent);
    // Quotes and brackets come in pairs.
    row.put_if(words.size() == 1 && traits[words[0]].shape == Shape::kPunctuation, elsewhere % 2);
  }
  for (int i : {edit.begin - 1, edit.end}) {
    const bool inside = i >= 0 && i < segment.size();
    row.put(inside ? float(traits[segment.words[i]].shape) : kAbsent);
    row.put(inside ? lexicon.output_count(segment.words[i]) : kAbsent);
  }
}

}  // namespace ape
