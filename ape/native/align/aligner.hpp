// Aligning with a trained model. Each pair is aligned on its own, and its words may be new.
#pragma once

#include "align/model.hpp"

namespace ape::align {

class Aligner {
 public:
  // Row e of the table lists, in order, the output words that have a translation with input word e.
  Aligner(Method method, RaggedView table, Parameters parameters);

  // The agreement model keeps the links whose posteriors have a geometric mean of `threshold` or
  // more. The others join each direction's likeliest links by grow-diag-final-and.
  Ragged align(RaggedView inputs, RaggedView outputs, float threshold, int threads) const;

  // For each input word, output word and direction, the probability that the two are linked.
  std::vector<float> posteriors(Words input, Words output) const;

 private:
  void infer(Words input, Words output, Inference& inference) const;
  Translation find(Word input, Word output) const;

  Method method_;
  RaggedView table_;
  Parameters parameters_;
};

}  // namespace ape::align
