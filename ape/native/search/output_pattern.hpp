// What an output must look like, as an automaton whose state counts the slots filled so far.
#pragma once

#include "rules/grammar.hpp"

namespace ape {

class OutputPattern {
 public:
  // Symbols other than words: any number of any words, and one word among the sorted `choices`.
  static constexpr Word kAnyWords = kBoundary, kChoice = kBoundary - 1;

  OutputPattern(Words symbols, Words choices) : choices(choices), open_{false} {
    require(symbols.size() <= kMaxSentenceLength, "a pattern is too long");
    require(std::is_sorted(choices.begin(), choices.end()), "choices must be sorted");
    require(choices.empty() || choices.back() < kFirstGap, "a word id is out of range");
    for (Word symbol : symbols) {
      if (symbol == kAnyWords) {
        open_.back() = true;
        continue;
      }
      require(symbol == kChoice ? !choices.empty() : symbol < kFirstGap, "a slot has no word");
      slots.push_back(symbol);
      open_.push_back(false);
    }
  }

  int last_state() const { return slots.size(); }
  // Whether any word may be written without leaving the state.
  bool is_open(int state) const { return open_[state]; }
  bool advances(int state, Word word) const {
    if (state == last_state()) return false;
    return slots[state] == kChoice ? std::binary_search(choices.begin(), choices.end(), word)
                                   : slots[state] == word;
  }

  const Words choices;
  std::vector<Word> slots;

 private:
  std::vector<char> open_;
};

}  // namespace ape
