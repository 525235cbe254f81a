// A monotone word alignment by edit distance, and the edits that it shows.
#pragma once

#include "text/traits.hpp"

namespace ape {

// Input words [begin, end) become output words [new_begin, new_end).
struct Change {
  int begin, end, new_begin, new_end;
};

class Differ {
 public:
  // One step for each word substituted, deleted or inserted. Similar words are paired where there
  // is a choice, and protected ones are kept wherever that is possible.
  const std::vector<Change>& steps(Words input, Words output, const TraitTable& traits);
  // The same, with touching steps merged.
  const std::vector<Change>& changes(Words input, Words output, const TraitTable& traits);
  const std::vector<Change>& last_steps() const { return steps_; }

 private:
  std::vector<int> cost_;
  std::vector<Traits> output_traits_;
  std::vector<Change> steps_, changes_;
};

// What remains without the words that both sides start and end with.
inline Change trimmed(Words input, Words output) {
  Change c{0, static_cast<int>(input.size()), 0, static_cast<int>(output.size())};
  while (c.begin < c.end && c.begin < c.new_end && input[c.begin] == output[c.begin]) ++c.begin;
  c.new_begin = c.begin;
  while (c.begin < c.end && c.begin < c.new_end && input[c.end - 1] == output[c.new_end - 1]) {
    --c.end, --c.new_end;
  }
  return c;
}

}  // namespace ape
