// Expectation maximisation of both directions at once.
#pragma once

#include "align/cooccurrences.hpp"
#include "align/model.hpp"

namespace ape::align {

// A copy goes on from the same parameters, and shares the table.
class Trainer {
 public:
  // Each word's distribution has a Dirichlet prior: `copy_prior` observations of the word itself
  // and `backoff_prior` observations spread like the other side's unigrams.
  Trainer(const Cooccurrences& corpus, float copy_prior, float backoff_prior);

  // With `variational`, the M-step is mean-field variational Bayes, and learns the tension too.
  void iterate(Method method, bool variational, int threads);

  Parameters parameters() const { return {translations_, words_, positions_}; }

  // The table and its translations without the entries that are below `least` in both directions.
  std::pair<Ragged, std::vector<Translation>> pruned(float least) const;

 private:
  struct Counts;

  void expect(Method method, Counts& counts, int threads) const;
  void maximise_words(const Counts& counts, bool variational, int threads);

  const Cooccurrences* corpus_;
  float copy_prior_, backoff_prior_;
  std::vector<Translation> translations_;
  std::vector<WordParameters> words_;
  std::vector<PositionParameters> positions_;
};

}  // namespace ape::align
