// Questions about a casebook that are asked of few edits, or once for all of them.
#pragma once

#include "patterns/casebook.hpp"

namespace ape {

// For each place that had the chance to make the edit, the latest first: its pair, its first cell,
// what it shares with this one, its fate, and whether its left and right neighbours stayed.
constexpr size_t kFateColumns = 6;
std::vector<int32_t> list_fates(const Casebook& book, const Text& text, const CellEdit& edit,
                                int depth);

// For each other word of the text that nearly always changed in the pairs that made the edit: its
// cell, and whether it also stands in those pairs far more often than in others.
std::vector<int32_t> list_company(const Casebook& book, const Text& text, const CellEdit& edit);

// An edit as a pair shows it: the pair, its four cells, the same four places in characters, and
// one more figure.
constexpr size_t kShownColumns = 10;
// Each replacement of one word by another, from this pair on.
std::vector<int32_t> list_swaps(const Casebook& book, uint32_t first_pair);
// The latest instance of each edit that recurs, with each context in which it is usual.
std::vector<int32_t> list_recurring(const Casebook& book);

}  // namespace ape
