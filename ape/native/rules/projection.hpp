// For each position of one text, a range of positions in a parallel text, in four bytes.
#pragma once

#include "base/span.hpp"

namespace ape {

// A block of 64 positions then spans under 65,535 positions of the other text.
constexpr size_t kMaxSentenceLength = 1000;

struct Range {
  uint32_t begin = UINT32_MAX, end = 0;

  bool empty() const { return begin >= end; }
  int size() const { return empty() ? 0 : end - begin; }
  void include(Range other) {
    begin = std::min(begin, other.begin), end = std::max(end, other.end);
  }
  // True also if `other` is the default range, which stands for no links.
  bool contains(Range other) const { return other.begin >= begin && other.end <= end; }
};

// One array: an offset pair for each position, then a base for each block.
class Projection {
 public:
  Projection(Span<uint32_t> packed, size_t positions) : packed_(packed), size_(positions) {
    require(packed.size() == packed_size(positions), "a word alignment does not fit its text");
  }

  Range operator[](size_t position) const {
    if (position >= size_ || packed_[position] == kUnlinked) return {};
    const uint32_t base = packed_[size_ + position / kBlock], offsets = packed_[position];
    return {base + (offsets >> 16), base + (offsets & 0xffff)};
  }

  Range over(Range positions) const {
    Range all;
    for (uint32_t at = positions.begin; at < positions.end; ++at) all.include((*this)[at]);
    return all;
  }

  void prefetch(size_t position) const {
    if (position >= size_) return;
    __builtin_prefetch(&packed_[position]), __builtin_prefetch(&packed_[size_ + position / kBlock]);
  }

  static std::vector<uint32_t> pack(const std::vector<Range>& ranges) {
    std::vector<uint32_t> packed(packed_size(ranges.size()), UINT32_MAX);
    uint32_t* const bases = packed.data() + ranges.size();
    for (size_t at = 0; at < ranges.size(); ++at) {
      bases[at / kBlock] = std::min(bases[at / kBlock], ranges[at].begin);
    }
    for (size_t at = 0; at < ranges.size(); ++at) {
      const uint32_t base = bases[at / kBlock];
      const auto [begin, end] = ranges[at];
      packed[at] = begin > end ? kUnlinked : (begin - base) << 16 | (end - base);
    }
    return packed;
  }

 private:
  static constexpr size_t kBlock = 64;
  static constexpr uint32_t kUnlinked = UINT32_MAX;
  static size_t packed_size(size_t positions) { return positions + positions / kBlock + 1; }

  Span<uint32_t> packed_;
  size_t size_;
};

// Calls visit(sentence, i, j) for every link, after checking all sizes.
template <class Visit>
void for_each_link(RaggedView input, RaggedView output, RaggedView links, Visit visit) {
  require(input.size() == output.size() && input.size() == links.size(), "unequal row counts");
  for (size_t s = 0; s < links.size(); ++s) {
    require(std::max(input[s].size(), output[s].size()) <= kMaxSentenceLength, "sentence too long");
    for (Link link : links[s]) {
      const size_t i = link_input(link), j = link_output(link);
      require(i < input[s].size() && j < output[s].size(), "a link is out of range");
      visit(s, i, j);
    }
  }
}

// Where word i of a sentence stands in with_boundaries(sentences).
inline uint32_t text_position(RaggedView sentences, size_t sentence, size_t i) {
  return sentences.starts[sentence] + sentence + 1 + i;
}

// From each input word to the output words it is linked with, or the other way round.
inline std::vector<uint32_t> project_links(RaggedView input, RaggedView output, RaggedView links,
                                           bool backward) {
  std::vector<Range> ranges(text_position(backward ? output : input, input.size(), 0));
  for_each_link(input, output, links, [&](size_t s, size_t i, size_t j) {
    uint32_t from = text_position(input, s, i), to = text_position(output, s, j);
    if (backward) std::swap(from, to);
    ranges[from].include({to, to + 1});
  });
  return Projection::pack(ranges);
}

}  // namespace ape
