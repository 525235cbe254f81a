// The record of an edit: where post-editors made it, and where they did not. It is counts only, so
// what is fitted to it holds for any language and holds no text.
#pragma once

#include "gate/evidence.hpp"
#include "patterns/casebook.hpp"

namespace ape {

struct Records {
  // For each edit: its segment and its cells. Then a pair that made it; where its old and its new
  // cells start there; and how many are new.
  static constexpr size_t kPlaceColumns = 7;
  std::vector<int32_t> places;
  FeatureTable features;
  // Only where the post-edit is known: the work saved, as a share of the edit's size.
  std::vector<float> outcomes;
};

// Adds the records of the book's edits that have some chance here. `pe` may be empty.
void add_records(const Casebook& book, size_t segment, const Text& text, Cells pe,
                 Records& records);

}  // namespace ape
