// Everything counted from a training corpus, as views of the arrays that ape/rules and ape/lm make.
#pragma once

#include "lm/ngram_model.hpp"
#include "rules/edit_history.hpp"
#include "rules/grammar.hpp"
#include "rules/named_arrays.hpp"

namespace ape {

struct Knowledge {
  Knowledge(const NamedArrays& arrays, int max_phrase_length)
      : traits(arrays.u32("traits")),
        word_lm(arrays.ngram_model("word_lm")),
        class_lm(arrays.ngram_model("class_lm")),
        mt(arrays.suffix_array("mt")),
        pe(arrays.suffix_array("pe")),
        source(arrays.suffix_array("source")),
        mt_phrases(arrays.aligned("mt_pe", mt, pe), max_phrase_length),
        source_phrases(arrays.aligned("source_pe", source, pe), max_phrase_length),
        mt_pe(arrays.lexicon("mt_pe")),
        source_pe(arrays.lexicon("source_pe")),
        source_mt(arrays.lexicon("source_mt")),
        grammar(arrays.u64("grammar.prefixes"), arrays.u32("grammar.patterns"),
                arrays.u32("grammar.rules")),
        history(arrays.aligned("mt_pe", mt, pe), arrays.u32("history.gaps"),
                arrays.u32("history.sources"), TraitTable(traits)) {
    require(max_phrase_length >= 1 && max_phrase_length <= kSortedDepth,
            "phrases must have 1 to 10 words");
  }

  bool has_sources() const { return source.extend({}, kBoundary).count() < source.size(); }

  Span<uint32_t> traits;
  NgramModel word_lm, class_lm;
  SuffixArray mt, pe, source;
  PhraseTable mt_phrases, source_phrases;
  Lexicon mt_pe, source_pe, source_mt;
  Grammar grammar;
  EditHistory history;
};

}  // namespace ape
