#include "adapt/learnt_pair.hpp"

#include "rules/link_finder.hpp"

namespace ape {
namespace {

void add_link(LinkedSide& side, uint32_t i, uint32_t j) {
  side.links.push_back(make_link(i, j));
  side.forward[i].include({j, j + 1});
  side.backward[j].include({i, i + 1});
}

LinkedSide force_align(Words input, Words pe, const Lexicon& lexicon, const TraitTable& traits) {
  LinkedSide side{
      padded(input), {}, std::vector<Range>(input.size() + 2), std::vector<Range>(pe.size() + 2)};
  for (Link link : find_links(input, pe, lexicon, traits)) {
    add_link(side, link_input(link) + 1, link_output(link) + 1);
  }
  return side;
}

}  // namespace

std::vector<Word> padded(Words words) {
  std::vector<Word> text(words.size() + 2, kBoundary);
  std::copy(words.begin(), words.end(), text.begin() + 1);
  return text;
}

Range LinkedSide::consistent_output(Range input) const {
  Range output;
  for (uint32_t i = input.begin; i < input.end; ++i) output.include(forward[i]);
  for (uint32_t j = output.begin; j < output.end; ++j) {
    if (!input.contains(backward[j])) return {};
  }
  return output;
}

LearntPair::LearntPair(Words mt_words, Words source, Words post_edit, bool counted,
                       const Knowledge& knowledge, const TraitTable& traits)
    : pe(padded(post_edit)),
      sides{force_align(mt_words, post_edit, knowledge.mt_pe, traits),
            force_align(source, post_edit, knowledge.source_pe, traits)},
      counted(counted) {
  Differ differ;
  std::vector<Range> image;  // By MT word, what the diff makes of it; empty for a deletion.
  uint32_t next = 0;
  auto keep_until = [&](size_t end) {
    for (; image.size() < end; ++next) image.push_back({next, next + 1});
  };
  for (const Change& step : differ.steps(mt(), pe, traits)) {
    keep_until(step.begin);
    if (step.end > step.begin) image.push_back({uint32_t(step.new_begin), uint32_t(step.new_end)});
    next = step.new_end;
  }
  keep_until(mt().size());

  // The diff pairs the words that the link counts know nothing about.
  LinkedSide& side = sides[kMtSide];
  for (size_t i = 1; i + 1 < image.size(); ++i) {
    const Range to = image[i];
    if (!to.empty() && side.forward[i].empty() && side.backward[to.begin].empty())
      add_link(side, i, to.begin);
  }
}

}  // namespace ape
