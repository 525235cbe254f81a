// The parameters of a two-way alignment model, and inference on one pair.
// Direction 0 emits the output given the input; direction 1 emits the input given the output.
#pragma once

#include "align/diagonal.hpp"
#include "align/hmm.hpp"
#include "base/span.hpp"

namespace ape::align {

enum class Method { kFastAlign, kAgreement, kSymmetrised };

// The grids grow with the square of this.
constexpr size_t kLongestPiece = 1024;

// The learnt part of t(output | input) and of t(input | output), side by side in one cache line.
struct Translation {
  float given[2];
};

// t(f | e) = learnt(e, f) + backoff(e) unigram(f) + copy(e) [e = f], and t(f | no word) = null(f).
struct WordParameters {
  float null, unigram, backoff, copy;
};

struct PositionParameters {
  float tension;
  Jumps jumps;
};

struct PositionCounts {
  DistanceCounts distances;
  JumpCounts jumps;
};

// Stored models hold these structs as rows of floats.
struct Parameters {
  Span<Translation> translations;
  Span<WordParameters> words;  // At 2 * word + direction. The last word stands for all new ones.
  Span<PositionParameters> positions;

  const WordParameters& word(Word id, int direction) const {
    return words[std::min<size_t>(2 * size_t{id}, words.size() - 2) + direction];
  }
};

// One thread's working memory.
class Inference {
 public:
  // translation(i, j) gives the Translation of input word i and output word j. `counts` is null,
  // or has an element for each direction.
  template <class Lookup>
  void run(Method method, const Parameters& model, Words input, Words output, Lookup translation,
           PositionCounts* counts) {
    forward.reset(input.size(), output.size());
    backward.reset(output.size(), input.size());
    outputs_.clear();
    for (size_t j = 0; j < output.size(); ++j) {
      const WordParameters &emitted = model.word(output[j], 0), &given = model.word(output[j], 1);
      forward.null_emissions[j] = emitted.null;
      outputs_.push_back({emitted.null, emitted.unigram, given.backoff, given.copy});
    }
    for (size_t i = 0; i < input.size(); ++i) {
      const WordParameters given = model.word(input[i], 0), emitted = model.word(input[i], 1);
      backward.null_emissions[i] = emitted.null;
      for (size_t j = 0; j < output.size(); ++j) {
        Translation learnt = translation(i, j);
        if (input[i] == output[j]) {
          learnt.given[0] += given.copy;
          learnt.given[1] += outputs_[j].copy;
        }
        forward.emission(i, j) = learnt.given[0] + given.backoff * outputs_[j].unigram + kFloor;
        backward.emission(j, i) = learnt.given[1] + outputs_[j].backoff * emitted.unigram + kFloor;
      }
    }
    for (int direction : {0, 1}) {
      Grid& grid = direction ? backward : forward;
      const PositionParameters& positions = model.positions[direction];
      if (method == Method::kFastAlign) {
        DistanceCounts unused;
        diagonal_.infer(positions.tension, grid, counts ? counts[direction].distances : unused);
      } else {
        hmm_.infer(positions.jumps, grid, counts ? &counts[direction].jumps : nullptr);
      }
    }
  }

  Grid forward, backward;

 private:
  static constexpr float kFloor = 1e-10f;  // Keeps products of probabilities normal floats.

  std::vector<WordParameters> outputs_;
  DiagonalModel diagonal_;
  HiddenMarkovModel hmm_;
};

}  // namespace ape::align
