#include "metrics/ter.hpp"

#include <numeric>
#include <tuple>

namespace ape {
namespace {

constexpr int kLongestShift = 10;
constexpr int kFarthestShift = 50;
constexpr int kMostCandidates = 1000;

template <class T>
void rotate(std::vector<T>& values, int first, int middle, int last) {
  std::rotate(values.begin() + first, values.begin() + middle, values.begin() + last);
}

}  // namespace

bool Ter::Shift::beats(const Shift& other) const {
  return std::tie(gain, length, other.start, other.target) >
         std::tie(other.gain, other.length, start, target);
}

void Ter::set_reference(Words reference) {
  const size_t m = reference.size();
  numbering_.clear();
  reference_.resize(m);
  first_position_.assign(m + 1, -1);
  next_position_.resize(m);
  for (int j = static_cast<int>(m) - 1; j >= 0; --j) {
    const Word word = reference_[j] = numbering_.add(reference[j]);
    next_position_[j] = first_position_[word];
    first_position_[word] = j;
  }
  anchor_.resize(m);
  paired_.resize(m);
  next_reference_error_.resize(m + 1);
  if (m <= 64) {
    short_distance_.set_reference(reference_);
  } else if (m <= 128) {
    long_distance_.set_reference(reference_);
  }
}

// Walks the script backwards from the last cell.
template <class Matrix>
void Ter::trace(const Matrix& matrix) {
  int i = static_cast<int>(hypothesis_.size()), j = static_cast<int>(reference_.size());
  int hypothesis_error = i, reference_error = j;
  while (i > 0 || j > 0) {
    const bool equal = i > 0 && j > 0 && hypothesis_[i - 1] == reference_[j - 1];
    const EditStep step = j == 0   ? EditStep::extra
                          : i == 0 ? EditStep::missing
                                   : matrix.step(i, j, equal);
    const bool wrong = step != EditStep::pair || !equal;
    if (step != EditStep::extra) {
      anchor_[--j] = i - 1;
      paired_[j] = step == EditStep::pair;
      if (wrong) reference_error = j;
      next_reference_error_[j] = reference_error;
    }
    if (step != EditStep::missing) {
      --i;
      if (wrong) hypothesis_error = i;
      next_hypothesis_error_[i] = hypothesis_error;
    }
  }
}

// Visits the moves of each run that stands in both texts and holds an error in both, for as long
// as visit(length, start, target) returns true.
template <class Visit>
void Ter::for_each_shift(Visit visit) {
  const int n = static_cast<int>(hypothesis_.size()), m = static_cast<int>(reference_.size());
  for (int i = 0; i < n; ++i) {
    for (int j = first_position_[hypothesis_[i]]; j >= 0; j = next_position_[j]) {
      if (anchor_[j] == i || std::abs(j - i) > kFarthestShift) continue;
      const int shortest =
          1 + std::max(next_hypothesis_error_[i] - i, next_reference_error_[j] - j);
      int longest = std::min({kLongestShift, n - i, m - j});
      if (anchor_[j] > i) longest = std::min(longest, anchor_[j] - i);  // Not into itself.
      if (shortest > longest) continue;
      for (int length = 1; length <= longest; ++length) {
        if (hypothesis_[i + length - 1] != reference_[j + length - 1]) break;
        if (length < shortest) continue;
        int previous = -1;
        for (int k = j - 1; k < j + length; ++k) {
          const int target = k < 0 ? 0 : anchor_[k] + 1;
          if (target != previous && !visit(length, i, target)) return;
          previous = target;
        }
      }
    }
  }
}

// `known` counts the rows of the beam's matrix that belong to the unshifted hypothesis.
int Ter::beam_distance_after(const Shift& shift, int& known) {
  ++slow_trials_;
  shifted_ = hypothesis_;
  rotate(shifted_, shift.first, shift.middle, shift.last);
  const int distance = beam_distance_.fill(shifted_, reference_, std::min(known, shift.first));
  known = shift.first;
  return distance;
}

// The exact distance, where there is one, is a lower bound that nearly always settles the matter.
template <class Exact>
int Ter::search(Exact* exact) {
  const int n = static_cast<int>(hypothesis_.size()), m = static_cast<int>(reference_.size());
  const int trusted = exact ? BeamDistance::cost_of_leaving(n, m) : 0;
  int candidates = 0;
  for (int shifts = 0, unmoved = 0;; ++shifts) {
    const int bound = exact ? exact->fill(hypothesis_, unmoved) : 0;
    int distance = bound, beam_rows = 0;
    if (bound < trusted) {
      trace(*exact);
    } else {
      distance = beam_distance_.fill(hypothesis_, reference_);
      beam_rows = n;
      trace(beam_distance_);
    }
    if (distance == 0) return shifts;

    Shift best{0, kLongestShift + 1, 0, 0};  // Beaten by any gain, and by nothing else.
    for_each_shift([&](int length, int start, int target) {
      if (++candidates >= kMostCandidates) return false;
      Shift shift{0, length, start, target, start, start + length, target};
      if (target < start) {
        shift.first = target, shift.middle = start, shift.last = start + length;
      } else if (target <= start + length) {
        shift.last = std::min(n, target + length);
      }
      // Deleting and inserting the shorter of the two swapped runs would do the same.
      const int shorter = std::min(shift.middle - shift.first, shift.last - shift.middle);
      shift.gain = distance - bound + 2 * shorter;
      if (!shift.beats(best)) return true;
      const int after =
          exact ? exact->rotated(hypothesis_, shift.first, shift.middle, shift.last) : 0;
      shift.gain = distance - after;
      if (after >= trusted && shift.beats(best)) {
        shift.gain = distance - beam_distance_after(shift, beam_rows);
      }
      if (shift.beats(best)) best = shift;
      return true;
    });
    if (best.gain == 0 || candidates >= kMostCandidates) return shifts + distance;
    rotate(hypothesis_, best.first, best.middle, best.last);
    rotate(origin_, best.first, best.middle, best.last);
    unmoved = best.first;
  }
}

int Ter::edits(Words hypothesis) {
  const size_t n = hypothesis.size(), m = reference_.size();
  slow_trials_ = 0;
  if (m == 0) return static_cast<int>(n);
  hypothesis_.resize(n);
  origin_.resize(n);
  next_hypothesis_error_.resize(n);
  for (size_t i = 0; i < n; ++i) hypothesis_[i] = numbering_.find(hypothesis[i]);
  std::iota(origin_.begin(), origin_.end(), 0);
  return m <= 64 ? search(&short_distance_) : search(m <= 128 ? &long_distance_ : nullptr);
}

void Ter::links(Words hypothesis, std::vector<Link>& out) {
  require(hypothesis.size() <= 0xffff && reference_.size() <= 0xffff, "too many words to link");
  edits(hypothesis);
  out.clear();
  for (size_t j = 0; j < reference_.size(); ++j) {
    if (paired_[j]) out.push_back(make_link(origin_[anchor_[j]], j));
  }
  std::sort(out.begin(), out.end());
}

}  // namespace ape
