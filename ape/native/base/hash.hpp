// 64-bit hashes of word sequences. Stored models depend on these exact values.
#pragma once

#include "base/span.hpp"

namespace ape {

inline uint64_t hash_step(uint64_t hash, uint64_t value) {
  hash = (hash ^ (value + 0x9e3779b97f4a7c15ULL)) * 0xbf58476d1ce4e5b9ULL;
  return hash ^ (hash >> 29);
}

// Start from 1 or from another hash: a small number would cancel against the first word.
inline uint64_t hash_words(Words words, uint64_t hash = 1) {
  for (Word word : words) hash = hash_step(hash, word);
  return hash;
}

}  // namespace ape
