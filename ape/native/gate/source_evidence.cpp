#include <cmath>

#include "gate/evidence.hpp"

namespace ape {
namespace {

constexpr float kFloor = 1e-3f;

}  // namespace

SourceEvidence::SourceEvidence(const Segment& segment, const Knowledge& knowledge)
    : segment_(segment), knowledge_(knowledge) {
  for (Word word : segment.words) mt_.push_back(with_source(word));
}

const Lexicon::Probabilities* SourceEvidence::with_source(Word word) {
  const size_t number = numbers_.find_or_add(hash_step(1, word), known_.size());
  if (number == known_.size()) {
    auto& row = known_.emplace_back(segment_.source.size());
    for (Word source : segment_.source) knowledge_.source_pe.prefetch(source, word);
    for (size_t s = 0; s < row.size(); ++s)
      row[s] = knowledge_.source_pe.probabilities(segment_.source[s], word);
  }
  return known_[number].data();
}

void SourceEvidence::describe(const Proposal& edit, FeatureTable& row) {
  auto put = [&](const char* name, float value) { row.put_if(name, segment_.has_source(), value); };
  const int size = segment_.source.size();
  // The source words behind the span; failing that, those between and behind its neighbours.
  Range near;
  for (int i = edit.begin; i < edit.end; ++i) near.include(segment_.linked_source[i]);
  const int linked = near.size();
  for (int i : {edit.begin - 1, edit.end}) {
    if (linked == 0 && i >= 0 && i < segment_.size()) near.include(segment_.linked_source[i]);
  }
  if (near.empty() || (linked == 0 && edit.begin == 0)) near.include({0, 1});
  if (near.empty() || (linked == 0 && edit.end == segment_.size()))
    near.include({uint32_t(size - 1), uint32_t(size)});
  if (size == 0) near = {0, 0};
  while (near.begin > 0 && segment_.linked_mt[near.begin - 1].empty()) --near.begin;
  while (int(near.end) < size && segment_.linked_mt[near.end].empty()) ++near.end;

  struct Support {
    float near = 0, anywhere = 0, backward = 0;
    float shortage = 0;  // How many more of the word the source calls for than the MT has.
    float literal = 0;
  };
  const Words old_words = segment_.words.slice(edit.begin, edit.end);
  auto support = [&](const char* side, Words words, Words other_side) {
    Support sum;
    int count = 0;
    for (Word word : words) {
      if (std::find(other_side.begin(), other_side.end(), word) != other_side.end()) continue;
      const Lexicon::Probabilities* p = with_source(word);
      float best_near = 0, best = 0, best_backward = 0;
      for (int s = 0; s < size; ++s) {
        if (s >= int(near.begin) && s < int(near.end))
          best_near = std::max(best_near, p[s].forward);
        best = std::max(best, p[s].forward);
        best_backward = std::max(best_backward, p[s].backward);
        sum.shortage += p[s].forward;
      }
      sum.near += std::log(best_near + kFloor), sum.anywhere += std::log(best + kFloor);
      sum.backward += best_backward;
      sum.shortage -= std::count(segment_.words.begin(), segment_.words.end(), word);
      sum.literal += std::count(segment_.source.begin(), segment_.source.end(), word) > 0;
      ++count;
    }
    row.group(side);
    for (const auto& [name, value] : {std::pair("near", sum.near),
                                      {"anywhere", sum.anywhere},
                                      {"backward", sum.backward},
                                      {"shortage", sum.shortage}})
      put(name, count ? value / count : kAbsent);
    return sum;
  };
  const Support added = support("source.new", edit.output, old_words);
  const Support removed = support("source.old", old_words, edit.output);
  row.group("source");
  put("near_gain", added.near - removed.near),
      put("anywhere_gain", added.anywhere - removed.anywhere);
  put("literal_gain", added.literal - removed.literal);

  // How well each source word is accounted for, before and after.
  before_.assign(size, 0);
  auto account = [&](std::vector<float>& best, const Lexicon::Probabilities* p) {
    for (int s = 0; s < size; ++s) best[s] = std::max(best[s], p[s].backward);
  };
  for (int i = 0; i < segment_.size(); ++i) {
    if (i < edit.begin || i >= edit.end) account(before_, mt_[i]);
  }
  after_ = before_;
  for (int i = edit.begin; i < edit.end; ++i) account(before_, mt_[i]);
  for (Word word : edit.output) account(after_, with_source(word));
  float coverage = 0;
  int unlinked = 0;
  for (int s = 0; s < size; ++s) {
    if (after_[s] != before_[s]) coverage += std::log((after_[s] + 0.01f) / (before_[s] + 0.01f));
    unlinked += s >= int(near.begin) && s < int(near.end) && segment_.linked_mt[s].empty();
  }
  put("coverage_gain", coverage), put("unlinked", unlinked);
  put("surplus_links", linked - (edit.end - edit.begin));
  put("length_ratio", (segment_.size() + 1.0f) / (size + 1));
}

}  // namespace ape
