#include "rules/edit_history.hpp"

#include "text/diff.hpp"

namespace ape {
namespace {

constexpr uint32_t kFrequent = 12;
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

const Outcomes& EditHistory::outcomes(Words phrase, int begin, int end, Outcomes& scratch) const {
  const uint64_t key = hash_words(phrase, hash_step(1, begin << 8 | end));
  if (const Outcomes* known = frequent_.find(key)) return *known;
  const Occurrences found = text_.input.find(phrase);
  const bool alone = phrase.size() == 1 || end - begin == int(phrase.size());
  const uint32_t samples = std::min(found.count(), alone ? kSamplesAlone : kSamplesInContext);
  scratch.occurrences = found.count();
  scratch.samples.resize(samples);
  for (uint32_t k = 0; k < samples; ++k) {
    const uint32_t at = scratch.samples[k].position = text_.input.sample(found, k, samples) + begin;
    gaps_.prefetch(at), text_.forward.prefetch(at), text_.input.prefetch(at);
    if (at < sources_.size()) __builtin_prefetch(&sources_[at]);
  }
  for (const Outcome& outcome : scratch.samples) text_.output.prefetch(gaps_[outcome.position].end);
  auto rendering = [&](uint32_t from, uint32_t to) {
    return short_hash(to - from <= kMaxSentenceLength ? text_.output.words(from, to) : Words());
  };
  auto stem = [&](size_t at) { return at < sources_.size() ? sources_[at] : 0; };
  for (Outcome& outcome : scratch.samples) {
    const uint32_t first = outcome.position, after = first + (end - begin);
    const Range left = gaps_[first], right = gaps_[after];
    outcome.loose = rendering(left.begin, right.end);
    outcome.tight = first == after ? outcome.loose : rendering(left.end, right.begin);
    const Range linked = text_.forward.over({first, after});
    outcome.linked = first == after ? outcome.loose : rendering(linked.begin, linked.end);
    outcome.class_before = traits_[text_.input.word(first - 1)].word_class;
    outcome.class_after = traits_[text_.input.word(after)].word_class;
    outcome.source = source_key(first, after, stem);
  }
  return found.count() >= kFrequent ? frequent_.add(key, scratch) : scratch;
}

}  // namespace ape
