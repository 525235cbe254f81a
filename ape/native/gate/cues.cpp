#include "gate/cues.hpp"

#include <bitset>

namespace ape {
namespace {

// Beyond this many words on either side, nothing is a cue.
constexpr int kReach = 14;

// Ids of unknown words differ from batch to batch, so cues go by spelling.
struct Spelled {
  Words words;
  const TraitTable& traits;

  bool has(int i) const { return i >= 0 && i < int(words.size()); }
  uint64_t word(int i) const {
    return has(i) ? uint64_t{traits[words[i]].folded} << 3 | int(traits[words[i]].shape) : 0;
  }
  uint64_t word_class(int i) const { return has(i) ? traits[words[i]].word_class + 1 : 0; }
  uint64_t shape(int i) const { return has(i) ? int(traits[words[i]].shape) + 1 : 0; }
  bool ends_clause(int i) const { return !has(i) || traits[words[i]].shape == Shape::kPunctuation; }

  uint64_t all(uint64_t (Spelled::*of)(int) const) const {
    uint64_t hash = 1;
    for (size_t i = 0; i < words.size(); ++i) hash = hash_step(hash, (this->*of)(i));
    return hash;
  }
};

template <class... Parts>
uint32_t cue_of(int kind, Parts... parts) {
  uint64_t hash = hash_step(1, kind);
  ((hash = hash_step(hash, parts)), ...);
  return hash >> 32;
}

class CueWriter {
 public:
  CueWriter(Ragged& rows, const EditNames& names) : values_(rows.values), first_(values_.size()) {
    values_.insert(values_.end(), names.begin(), names.end());
    for (uint32_t name : names) maybe_put_.set(name % maybe_put_.size());
  }

  template <class... Parts>
  void put(int kind, Parts... parts) {
    const uint32_t cue = cue_of(kind, parts...);
    if (!maybe_put_[cue % maybe_put_.size()] ||
        std::find(values_.begin() + first_, values_.end(), cue) == values_.end())
      values_.push_back(cue);
    maybe_put_.set(cue % maybe_put_.size());
  }

 private:
  std::vector<uint32_t>& values_;
  size_t first_;
  std::bitset<1024> maybe_put_;
};

void add_mt_cues(const Proposal& edit, const Spelled& mt, CueWriter& cues) {
  const int left = edit.begin - 1, right = edit.end;
  cues.put(10);
  cues.put(11, mt.word_class(left), mt.word_class(right));
  for (const auto& [from, step] : {std::pair(left, -1), std::pair(right, 1)}) {
    cues.put(12, step, mt.word(from));
    cues.put(13, step, mt.word_class(from));
    cues.put(14, step, mt.word_class(from), mt.word_class(from + step));
    cues.put(15, step, mt.shape(from), mt.shape(from + step),
             mt.shape(from - step * (right - left)));
    cues.put(26, step, mt.word_class(from + step), mt.shape(from));
    cues.put(27, step, mt.word_class(from + 2 * step), mt.shape(from + step), mt.shape(from));
    cues.put(16, step, mt.word(from + step));
    int at = from;
    for (; !mt.ends_clause(at) && std::abs(at - from) < kReach; at += step)
      cues.put(17, step, mt.word(at));
    // The mark that ends the clause, how far off it is, and the words on both sides of it.
    cues.put(18, step, mt.word(at), std::min(std::abs(at - from), 4));
    cues.put(19, step, mt.word(at), at == from ? 0 : mt.word_class(at - step));
    cues.put(20, step, mt.word(at), mt.word_class(at + step));
    for (; mt.has(at) && std::abs(at - from) < kReach; at += step)
      cues.put(21, step, mt.word_class(at));
  }
  // Whether the words stand elsewhere too: an engine repeats what a post-editor has once.
  for (Words words : {mt.words.slice(edit.begin, edit.end), edit.output}) {
    if (words.empty()) continue;
    auto occurs = [&](int from, int to) {
      const Words part = mt.words.slice(from, to);
      return std::search(part.begin(), part.end(), words.begin(), words.end()) != part.end();
    };
    cues.put(24, words == edit.output, occurs(0, edit.begin), occurs(edit.end, mt.words.size()));
  }
  cues.put(25, mt.word(left), mt.word(right));
  cues.put(22, mt.word(0), mt.word_class(1));
  // Whether a quote or bracket is open here.
  for (int i = 0; mt.has(i); ++i) {
    if (!mt.ends_clause(i)) continue;
    const auto* words = mt.words.begin();
    cues.put(23, mt.word(i), std::count(words, words + edit.begin, words[i]) % 2,
             std::count(words + edit.end, mt.words.end(), words[i]) % 2);
  }
}

void add_source_cues(const Proposal& edit, const Segment& segment, CueWriter& cues) {
  const Spelled source{segment.source, segment.traits};
  auto link = [&](int i) { return i >= 0 && i < segment.size() ? segment.first_source[i] : -9; };
  cues.put(30, source.word(0));
  for (int i = edit.begin; i < edit.end; ++i) {
    cues.put(31, source.word(link(i)));
    if (link(i) < 0) continue;
    cues.put(32, source.word(link(i) - 1));
    cues.put(33, source.word(link(i) + 1));
  }
  for (const auto& [i, step] : {std::pair(edit.begin - 1, -1), std::pair(edit.end, 1)}) {
    const int s = link(i) < 0 ? -9 : link(i);
    cues.put(34, step, source.word(s));
    cues.put(35, step, source.word_class(s - step));
    cues.put(36, step, source.shape(s - 1), source.shape(s), source.shape(s + 1));
  }
  cues.put(
      37, link(edit.begin - 1) < 0 || link(edit.end) < 0
              ? 99
              : std::clamp(link(edit.end) - link(edit.begin - 1) - (edit.end - edit.begin), -2, 4));
  for (int s = 0; source.has(s); ++s) {
    const int distance = std::max(edit.begin - segment.owner[s], segment.owner[s] - edit.end);
    if (segment.linked_mt[s].empty() && distance < kReach)
      cues.put(38, source.word(s), distance < 2);
    if (distance < 4) cues.put(39, source.word_class(s));
  }
}

}  // namespace

EditNames name_edit(const Proposal& edit, const Segment& segment) {
  const Spelled old{segment.words.slice(edit.begin, edit.end), segment.traits};
  const Spelled added{edit.output, segment.traits};
  return {cue_of(0, old.all(&Spelled::word_class), added.all(&Spelled::word_class)),
          cue_of(1, old.all(&Spelled::word)),
          cue_of(2, added.all(&Spelled::word), old.words.empty()),
          cue_of(3, old.all(&Spelled::shape), added.all(&Spelled::shape)),
          cue_of(4, added.word_class(int(added.words.size()) - 1),
                 old.words.size() > added.words.size())};
}

void add_cues(const Proposal& edit, const EditNames& names, const Segment& segment, Ragged& rows) {
  CueWriter cues(rows, names);
  add_mt_cues(edit, {segment.words, segment.traits}, cues);
  if (segment.has_source()) add_source_cues(edit, segment, cues);
  rows.end_row();
}

}  // namespace ape
