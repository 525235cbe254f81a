// Where phrases stand in the learnt pairs, the latest first. A look-up reads a bounded number of
// places, so it does not slow down as pairs are added, and old habits fade.
#pragma once

#include "base/growing_map.hpp"
#include "base/hash.hpp"

namespace ape {

struct Place {
  uint32_t pair, at;
};

class PlaceIndex {
 public:
  void push(uint64_t key, Place place) {
    Chain& chain = chains_[key];
    links_.push_back({place, chain.latest});
    chain = {uint32_t(links_.size()), chain.count + 1};
  }

  // Undoes the last push, which had this key.
  void pop(uint64_t key) {
    Chain& chain = chains_[key];
    chain = {links_.back().earlier, chain.count - 1};
    links_.pop_back();
  }

  uint32_t count(uint64_t key) const { return chains_.get(key).count; }

  template <class Visit>
  void for_latest(uint64_t key, int most, Visit visit) const {
    if (most > 0) while_latest(key, [&](Place place) { return visit(place), --most > 0; });
  }

  // For as long as visit(place) returns true.
  template <class Visit>
  void while_latest(uint64_t key, Visit visit) const {
    for (uint32_t at = chains_.get(key).latest; at != 0 && visit(links_[at - 1].place);)
      at = links_[at - 1].earlier;
  }

 private:
  // Links are numbered from 1.
  struct Chain {
    uint32_t latest, count;
  };
  struct Entry {
    Place place;
    uint32_t earlier;
  };

  GrowingMap<Chain> chains_;
  std::vector<Entry> links_;
};

}  // namespace ape
