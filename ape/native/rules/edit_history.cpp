#include "rules/edit_history.hpp"

#include "text/diff.hpp"

namespace ape {
namespace {

// A span on its own is sampled more, because its outcomes are then split by class and source.
constexpr uint32_t kSamplesAlone = 600, kSamplesInContext = 100;

}  // namespace

std::vector<uint32_t> project_gaps(RaggedView mt, RaggedView pe, const TraitTable& traits) {
  require(mt.size() == pe.size(), "unequal row counts");
  std::vector<Range> gaps(text_position(mt, mt.size(), 0));
  Differ differ;
  for (size_t s = 0; s < mt.size(); ++s) {
    require(std::max(mt[s].size(), pe[s].size()) <= kMaxSentenceLength, "sentence too long");
    const std::vector<Change>& steps = differ.steps(mt[s], pe[s], traits);
    auto step = steps.begin();
    uint32_t at = text_position(pe, s, 0);
    for (int i = 0; i <= int(mt[s].size()); ++i) {
      Range& gap = gaps[text_position(mt, s, i)];
      gap.begin = at;
      for (; step != steps.end() && step->end == i; ++step) ++at;
      gap.end = at;
      const bool changed = step != steps.end() && step->begin == i;
      at += !changed || step->new_end > step->new_begin;
      step += changed;
    }
  }
  return Projection::pack(gaps);
}

std::vector<uint32_t> project_sources(RaggedView source, RaggedView mt, RaggedView links,
                                      const TraitTable& traits) {
  std::vector<uint32_t> stems(text_position(mt, mt.size(), 0));
  for_each_link(source, mt, links, [&](size_t s, size_t i, size_t j) {
    uint32_t& stem = stems[text_position(mt, s, j)];
    if (stem == 0) stem = traits[source[s][i]].stem;
  });
  return stems;
}

EditHistory::EditHistory(const AlignedText& text, Span<uint32_t> gaps, Span<uint32_t> sources,
                         TraitTable traits)
    : text_(text),
      gaps_(gaps, text.input.size()),
      sources_(sources),
      traits_(traits),
      frequent_(text.input.size() / 8, 96 << 20) {}

void EditHistory::sample(Words phrase, int begin, int end, Occurrences found,
                         Outcomes& outcomes) const {
  const bool alone = phrase.size() == 1 || end - begin == int(phrase.size());
  const uint32_t samples = std::min(found.count(), alone ? kSamplesAlone : kSamplesInContext);
  outcomes.occurrences = found.count(), outcomes.samples = samples;
  outcomes.values.resize(samples * Outcomes::kFields);

  // Three passes, so that the cache misses of each overlap.
  uint32_t positions[kSamplesAlone];
  for (uint32_t k = 0; k < samples; ++k) {
    const uint32_t at = positions[k] = text_.input.sample(found, k, samples) + begin;
    gaps_.prefetch(at), text_.forward.prefetch(at), text_.input.prefetch(at);
    if (at < sources_.size()) __builtin_prefetch(&sources_[at]);
  }
  for (uint32_t k = 0; k < samples; ++k) {
    const uint32_t at = positions[k];
    text_.output.prefetch(gaps_[at].end);
    __builtin_prefetch(&traits_[text_.input.word(at - 1)]);
    __builtin_prefetch(&traits_[text_.input.word(at + (end - begin))]);
  }
  auto rendering = [&](uint32_t from, uint32_t to) {
    return short_hash(to - from <= kMaxSentenceLength ? text_.output.words(from, to) : Words());
  };
  auto stem = [&](size_t at) { return at < sources_.size() ? sources_[at] : 0; };
  for (uint32_t k = 0; k < samples; ++k) {
    auto put = [&](Outcomes::Field field, uint16_t value) {
      outcomes.values[field * samples + k] = value;
    };
    const uint32_t first = positions[k], after = first + (end - begin);
    const Range left = gaps_[first], right = gaps_[after];
    const uint16_t loose = rendering(left.begin, right.end);
    auto reading = [&](uint32_t from, uint32_t to) {
      return first == after || (from == left.begin && to == right.end) ? loose
                                                                       : rendering(from, to);
    };
    const Range linked = text_.forward.over({first, after});
    put(Outcomes::kLoose, loose);
    put(Outcomes::kTight, reading(left.end, right.begin));
    put(Outcomes::kLinked, reading(linked.begin, linked.end));
    put(Outcomes::kClassBefore, traits_[text_.input.word(first - 1)].word_class);
    put(Outcomes::kClassAfter, traits_[text_.input.word(after)].word_class);
    put(Outcomes::kSource, source_key(first, after, stem));
  }
  const uint16_t* tight = outcomes.column(Outcomes::kTight);
  outcomes.kept = std::count(tight, tight + samples, short_hash(phrase.slice(begin, end)));
}

}  // namespace ape
