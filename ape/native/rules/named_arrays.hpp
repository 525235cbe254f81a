// A model's arrays by name, and the views that are made of them.
#pragma once

#include <map>
#include <string>

#include "lm/ngram_model.hpp"
#include "rules/lexicon.hpp"
#include "rules/phrase_table.hpp"

namespace ape {

struct NamedArrays {
  std::map<std::string, Span<uint32_t>> narrow;
  std::map<std::string, Span<uint64_t>> wide;

  template <class Map>
  static auto get(const Map& arrays, const std::string& name) {
    const auto found = arrays.find(name);
    require(found != arrays.end(), (name + " is missing or has the wrong type").c_str());
    return found->second;
  }
  Span<uint32_t> u32(const std::string& name) const { return get(narrow, name); }
  Span<uint64_t> u64(const std::string& name) const { return get(wide, name); }

  SuffixArray suffix_array(const std::string& side) const {
    return {u32(side + ".text"), u32(side + ".suffixes"), u32(side + ".buckets")};
  }
  AlignedText aligned(const std::string& name, const SuffixArray& in,
                      const SuffixArray& out) const {
    return {in, out, {u32(name + ".forward"), in.size()}, {u32(name + ".backward"), out.size()}};
  }
  NgramModel ngram_model(const std::string& name) const {
    const std::string table = name + ".ngrams";
    const Span<uint32_t> unigrams = u32(name + ".unigrams");
    return narrow.count(table) ? NgramModel(unigrams, u32(table))
                               : NgramModel(unigrams, u64(table));
  }
  Lexicon lexicon(const std::string& name) const {
    return {u64(name + ".pairs"), u32(name + ".totals")};
  }
};

}  // namespace ape
