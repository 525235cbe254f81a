// One stage of METEOR's matcher (Banerjee and Lavie 2005): links between words that have none yet.
#pragma once

#include "base/span.hpp"

namespace ape {

// Holds scratch memory that only grows: use one for each thread.
class MeteorStage {
 public:
  // Links as many words of equal key as possible. Where a key has more words on one side, its
  // links are the ones that cross the others least, chosen key by key until none can improve.
  void match_keys(Words hypothesis, Words reference, Span<uint32_t> keys, std::vector<Link>& links);

  // Links words that share a sense, the pair with the fewest crossings first.
  void match_senses(Words hypothesis, Words reference, RaggedView senses, std::vector<Link>& links);

 private:
  struct Occurrence {
    uint32_t key;
    int position;
  };
  // The words of one key on the side that has fewer of them, and on the other.
  struct Choice {
    int side;
    Span<Occurrence> fewer, more;
  };
  struct Pair {
    int64_t cost;
    int i, j;
  };

  void begin(Words hypothesis, Words reference, const std::vector<Link>& links);
  void finish(std::vector<Link>& links) const;
  void join(int side, int position, int other);
  void count_crossings(int side, int position);
  int64_t cost(int side, int position, int other) const;
  bool choose(const Choice& choice);

  // Side 0 is the hypothesis. A word without a link has partner -1.
  std::vector<int> partners_[2], crossings_, previous_;
  std::vector<Occurrence> free_[2];
  std::vector<Choice> choices_;
  std::vector<int64_t> costs_;
  std::vector<Pair> pairs_;
};

}  // namespace ape
