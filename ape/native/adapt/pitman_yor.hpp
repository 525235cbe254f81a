// A trigram hierarchical Pitman-Yor language model (Teh 2006), as a Chinese restaurant franchise:
// a restaurant for each context, a dish for each word, and a new table sends a customer to the
// restaurant of the shorter context.
#pragma once

#include <array>

#include "base/growing_map.hpp"

namespace ape {

struct Seats {
  uint32_t customers, tables;
};

// A word after two others: its restaurants and dishes, from the empty context up.
struct Trigram {
  static constexpr int kOrder = 3;
  Trigram(Word first, Word second, Word word);
  std::array<uint64_t, kOrder> restaurants, dishes;
};

// The seating of the training post-edits. It is sampled once, and shared by all contexts.
class BackgroundSeating {
 public:
  BackgroundSeating(RaggedView sentences, uint32_t vocabulary_size, int sweeps);

  GrowingMap<Seats> seats;
  const double uniform;
};

// Further sentences, seated one by one and never sampled again. A stack, like LearntTable.
class PitmanYorModel {
 public:
  explicit PitmanYorModel(const BackgroundSeating& background) : background_(background) {}

  // The seating is random, but the same sentences in the same order always give the same one.
  void push(Words sentence);
  void pop();

  struct Score {
    float log_probability = 0;
    float gain = 0;  // Over the log probability in the background alone.
    float unknown = 0;
  };
  Score score(const Trigram& trigram) const;

 private:
  Seats seats(uint64_t key) const;

  struct Seated {
    std::vector<Word> words;
    std::vector<uint8_t> new_tables;  // For each word, and for the end of the sentence.
  };
  void change(const Trigram& trigram, int new_tables, int by);

  const BackgroundSeating& background_;
  GrowingMap<Seats> added_;
  std::vector<Seated> seated_;
};

// Calls visit(first, second, word) for each word and for the end of the sentence.
template <class Visit>
void for_each_trigram(Words sentence, Visit visit) {
  auto word = [&](size_t at) { return at < sentence.size() ? sentence[at] : UINT32_MAX; };
  for (size_t at = 0; at <= sentence.size(); ++at) visit(word(at - 2), word(at - 1), word(at));
}

}  // namespace ape
