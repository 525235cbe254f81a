#include "search/segment.hpp"

#include "rules/link_finder.hpp"
#include "text/diff.hpp"

namespace ape {

Segment::Segment(Words words, Words source, Span<uint32_t> locks, const Knowledge& knowledge,
                 const TraitTable& traits)
    : words(words),
      source(words.empty() ? Words() : source),
      traits(traits),
      linked_source(words.size()),
      linked_mt(this->source.size()),
      first_source(words.size(), -1),
      owner(this->source.size()),
      locks_before_{0} {
  require(std::max(words.size(), source.size()) <= kMaxSentenceLength, "segment too long");
  require(locks.empty() || locks.size() == words.size(), "locks do not fit their segment");
  for (Link link : find_links(source, words, knowledge.source_mt, traits)) {
    const uint32_t s = link_input(link), i = link_output(link);
    linked_source[i].include({s, s + 1});
    linked_mt[s].include({i, i + 1});
    first_source[i] = linked_source[i].begin;
  }
  for (int s = owner.size() - 1, next = size() - 1; s >= 0; --s) {
    owner[s] = next = linked_mt[s].empty() ? next : linked_mt[s].begin;
  }
  for (int i = 0; i < size(); ++i) {
    const Traits& word = traits[words[i]];
    Lock lock = locks.empty() ? kFree : Lock(std::min<uint32_t>(locks[i], kJoined));
    // A placeholder that the source does not have was mangled, and may be mended.
    const bool mangled =
        word.shape == Shape::kPlaceholder && has_source() && missing(word.guard) < 0;
    if (lock == kFree && word.is_protected() && !mangled) lock = kLocked;
    locks_.push_back(lock);
    locks_before_.push_back(locks_before_.back() + (lock != kFree));
  }
}

int Segment::missing(uint32_t guard) const {
  auto count = [&](Words side) {
    return std::count_if(side.begin(), side.end(),
                         [&](Word w) { return traits[w].guard == guard; });
  };
  return count(source) - count(words);
}

bool Segment::allows(int begin, int end, Words output) const {
  const Change core = trimmed(words.slice(begin, end), output);
  const Words removed = words.slice(begin + core.begin, begin + core.end);
  const Words added = output.slice(core.new_begin, core.new_end);
  if (removed.empty() && added.empty()) return true;
  if (has_lock(begin + core.begin, begin + core.end) || inside_term(begin + core.begin))
    return false;
  // Emptying a pair of tags, or the whole segment, loses what it said.
  auto is_edge = [&](int i) {
    return i < 0 || i >= size() || traits[words[i]].shape == Shape::kTag;
  };
  if (added.empty() && is_edge(begin + core.begin - 1) && is_edge(begin + core.end)) return false;
  uint32_t balance = 0;
  int placeholders_lost = 0;
  // The source may spell out what the MT has in digits, so they are replaced, never just dropped.
  bool toward_source = has_source() && !added.empty();
  for (Word word : removed) {
    const uint32_t guard = traits[word].guard;
    balance += guard;
    placeholders_lost += traits[word].is_protected();
    toward_source = toward_source && (guard == 0 || missing(guard) < 0);
  }
  for (Word word : added) {
    if (traits[word].shape == Shape::kTag || word >= kFirstGap) return false;
    const uint32_t guard = traits[word].guard;
    balance -= guard;
    placeholders_lost -= traits[word].is_protected();
    toward_source = toward_source && (guard == 0 || missing(guard) > 0);
  }
  return balance == 0 || (toward_source && placeholders_lost <= 0);
}

Range Segment::source_phrase(int begin, int end) const {
  const Range span{uint32_t(begin), uint32_t(end)};
  Range phrase;
  for (int i = begin; i < end; ++i) phrase.include(linked_source[i]);
  if (phrase.empty()) return {};
  for (uint32_t s = phrase.begin; s < phrase.end; ++s) {
    if (!span.contains(linked_mt[s])) return {};
  }
  while (phrase.begin > 0 && linked_mt[phrase.begin - 1].empty()) --phrase.begin;
  return phrase;
}

}  // namespace ape
