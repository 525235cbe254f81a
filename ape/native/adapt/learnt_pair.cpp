#include "adapt/learnt_pair.hpp"

#include "rules/link_finder.hpp"

namespace ape {
namespace {

constexpr int kMaxLinkedEdit = 3;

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

bool contains(Words text, Words phrase) {
  return std::search(text.begin(), text.end(), phrase.begin(), phrase.end()) != text.end();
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
  const std::vector<Change>& changes = differ.changes(mt(), pe, traits);
  uint32_t next = 0;
  auto keep_until = [&](size_t end) {
    for (; image_.size() < end; ++next) image_.push_back({next, next + 1});
  };
  for (const Change& step : differ.last_steps()) {
    keep_until(step.begin);
    if (step.end > step.begin) image_.push_back({uint32_t(step.new_begin), uint32_t(step.new_end)});
    next = step.new_end;
  }
  keep_until(mt().size());

  // The diff pairs the words that the link counts know nothing about.
  LinkedSide& side = sides[kMtSide];
  for (size_t i = 1; i + 1 < image_.size(); ++i) {
    const Range to = image_[i];
    if (!to.empty() && side.forward[i].empty() && side.backward[to.begin].empty())
      add_link(side, i, to.begin);
  }
  list_edits(changes, differ.last_steps());
}

void LearntPair::list_edits(const std::vector<Change>& changes, const std::vector<Change>& steps) {
  auto add = [&](const Change& edit) {
    const Words old = mt().slice(edit.begin, edit.end);
    const Words fresh = Words(pe).slice(edit.new_begin, edit.new_end);
    if (std::max(old.size(), fresh.size()) > kMaxEditLength) return;
    if (!old.empty() && !fresh.empty() && (old[0] == fresh[0] || old.back() == fresh.back()))
      return;
    const bool known = std::any_of(edits.begin(), edits.end(), [&](const Change& other) {
      return other.begin == edit.begin && other.end == edit.end &&
             Words(pe).slice(other.new_begin, other.new_end) == fresh;
    });
    if (!known && rendering(edit.begin, edit.end).fate(fresh) == Fate::kMade) edits.push_back(edit);
  };
  for (const Change& step : steps) add(step);
  for (const Change& change : changes) {
    add(change);
    for (int begin = change.begin; begin < change.end; ++begin) {
      for (int end = begin + 1; end <= std::min(change.end, begin + kMaxLinkedEdit); ++end) {
        const Range to = sides[kMtSide].consistent_output({uint32_t(begin), uint32_t(end)});
        if (!to.empty()) add({begin, end, int(to.begin), int(to.end)});
      }
    }
  }
}

Rendering LearntPair::rendering(int begin, int end) const {
  const Words loose = output({image_[begin - 1].end, image_[end].begin});
  if (begin == end) return {{}, loose, {}, loose.empty()};
  const Words old = mt().slice(begin, end);
  const Words tight = output({image_[begin].begin, image_[end - 1].end});
  if (tight == old) return {tight, loose, tight, true};
  // The links follow words that moved.
  const Range to = sides[kMtSide].consistent_output({uint32_t(begin), uint32_t(end)});
  const Words linked = to.empty() ? Words() : output(to);
  return {tight, loose, linked, linked == old};
}

Fate Rendering::fate(Words wanted) const {
  if (kept) return Fate::kKept;
  const bool made = wanted.empty() ? tight.empty() : linked == wanted || contains(loose, wanted);
  return made ? Fate::kMade : Fate::kOther;
}

}  // namespace ape
