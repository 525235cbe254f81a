// ape.text.edits.WordEdits.
#pragma once

#include "base/span.hpp"

namespace ape {

struct WordEdits {
  std::vector<int32_t> places;  // Three an edit: segment, begin, end.
  Ragged outputs;

  void add(size_t segment, int begin, int end, Words output) {
    places.insert(places.end(), {int32_t(segment), begin, end});
    outputs.add(output);
  }
};

}  // namespace ape
