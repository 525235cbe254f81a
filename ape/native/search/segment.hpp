// One MT segment, its links to the source, and what no edit may do to it.
#pragma once

#include "search/knowledge.hpp"

namespace ape {

// A word's lock, set by the caller. A term that must stay is kLocked, then kJoined for each
// further word, so that nothing is inserted inside it either.
enum Lock : uint32_t { kFree, kLocked, kJoined };

class Segment {
 public:
  Segment(Words words, Words source, Span<uint32_t> locks, const Knowledge& knowledge,
          const TraitTable& traits);

  int size() const { return words.size(); }
  bool has_source() const { return !source.empty(); }

  // The one test that every rule and every edit must pass: may words [begin, end) become `output`?
  bool allows(int begin, int end, Words output) const;
  bool has_lock(int begin, int end) const { return locks_before_[end] > locks_before_[begin]; }
  bool inside_term(int gap) const { return gap < size() && locks_[gap] == kJoined; }

  // The source words that these MT words stand for, if no others do.
  Range source_phrase(int begin, int end) const;

  const Words words, source;
  const TraitTable& traits;
  std::vector<Range> linked_source;  // By MT word.
  std::vector<Range> linked_mt;      // By source word.
  std::vector<int> first_source;     // By MT word; -1 for none.
  // By source word, the one MT word that answers for it; a word without links goes with the next.
  std::vector<int> owner;

 private:
  // How many more words with this guard the source has than the MT.
  int missing(uint32_t guard) const;

  std::vector<Lock> locks_;
  std::vector<int> locks_before_;
};

}  // namespace ape
