// Translation edit rate (Snover et al. 2006). The greedy search for shifts has sacreBLEU's limits
// and tie-breaks, so that both count the same edits.
#pragma once

#include "metrics/edit_distance.hpp"
#include "metrics/numbering.hpp"

namespace ape {

// Holds scratch memory that only grows: use one for each thread.
class Ter {
 public:
  // Copies what it needs of the reference.
  void set_reference(Words reference);

  // Shifts, insertions, deletions and substitutions that turn the hypothesis into the reference.
  int edits(Words hypothesis);

  // How many shifts the last search had to try cell by cell, as it must in long and unlike texts.
  int slow_trials() const { return slow_trials_; }

  // Replaces `out` with the sorted matches and substitutions, at their places before any shift.
  void links(Words hypothesis, std::vector<Link>& out);

 private:
  // Moves `length` words from `start` to before `target`: std::rotate(first, middle, last).
  struct Shift {
    int gain, length, start, target;
    int first = 0, middle = 0, last = 0;

    bool beats(const Shift& other) const;
  };

  template <class Exact>
  int search(Exact* exact);
  template <class Matrix>
  void trace(const Matrix& matrix);
  template <class Visit>
  void for_each_shift(Visit visit);
  int beam_distance_after(const Shift& shift, int& known);

  Numbering numbering_;
  std::vector<Word> reference_, hypothesis_, shifted_;
  std::vector<int> first_position_, next_position_;  // Each word's places in the reference.
  std::vector<int> origin_;                          // Where each word stood before the shifts.

  // The current script. A reference word's anchor is its partner, else the hypothesis word before.
  std::vector<int> anchor_;
  std::vector<uint8_t> paired_;
  std::vector<int> next_hypothesis_error_, next_reference_error_;

  BitParallelDistance<uint64_t> short_distance_;
  BitParallelDistance<__uint128_t> long_distance_;
  BeamDistance beam_distance_;
  int slow_trials_ = 0;
};

}  // namespace ape
