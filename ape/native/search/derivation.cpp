#include "search/derivation.hpp"

#include "rules/link_finder.hpp"

namespace ape {
namespace {

// The words on one side of a rule that are not in its gaps.
struct OwnWords {
  std::vector<int> positions;
  std::vector<Word> words;
};

// A rule comes before those in its gaps, so the last one over a word is the one that owns it.
std::vector<OwnWords> own_words(Span<AppliedRule> rules, Words text, uint32_t AppliedRule::* begin,
                                uint32_t AppliedRule::* end) {
  std::vector<int> owners(text.size());
  for (size_t r = 0; r < rules.size(); ++r) {
    std::fill(owners.begin() + rules[r].*begin, owners.begin() + rules[r].*end, r);
  }
  std::vector<OwnWords> owned(rules.size());
  for (size_t at = 0; at < text.size(); ++at) {
    owned[owners[at]].positions.push_back(at);
    owned[owners[at]].words.push_back(text[at]);
  }
  return owned;
}

// Rules are stored without links. The lexicon finds them again, and what it leaves pairs in order.
void link_rule(const OwnWords& input, const OwnWords& output, const Segment& segment,
               const Knowledge& knowledge, std::vector<Link>& links) {
  const size_t n = input.words.size(), m = output.words.size();
  auto link = [&](int i, int j) {
    links.push_back(make_link(input.positions[i], output.positions[j]));
  };
  std::vector<bool> input_linked(n), output_linked(m);
  if (input.words != output.words && n * m > 1) {
    for (Link found : find_links(input.words, output.words, knowledge.mt_pe, segment.traits)) {
      link(link_input(found), link_output(found));
      input_linked[link_input(found)] = output_linked[link_output(found)] = true;
    }
  }
  for (size_t i = 0, j = 0;; link(i++, j++)) {
    while (i < n && input_linked[i]) ++i;
    while (j < m && output_linked[j]) ++j;
    if (i == n || j == m) break;
  }
}

enum Template { kLink, kClique, kLeftOfUnknown, kRightOfUnknown };

// A clique is a set of words that links connect. A word without links is a clique of its own.
void add_link_features(const Segment& segment, Words output, Span<Link> links,
                       const Knowledge& knowledge, std::vector<uint32_t>& features) {
  const int n = segment.size(), m = output.size();
  std::vector<int> parents(n + m);
  for (int at = 0; at < n + m; ++at) parents[at] = at;
  auto root = [&](int at) {
    while (parents[at] != at) at = parents[at];
    return at;
  };
  for (Link link : links) parents[root(n + link_output(link))] = root(link_input(link));

  for (bool by_class : {false, true}) {
    auto start = [&](Template kind) { return hash_step(hash_step(1, kind), by_class); };
    // Input words are followed by output words. The shape tells apart words that fold alike.
    auto name = [&](int at) {
      const Traits& word = segment.traits[at < n ? segment.words[at] : output[at - n]];
      const uint64_t spelling = by_class ? word.word_class : word.folded;
      return spelling << 8 | uint64_t(word.shape) << 1 | (at < n);
    };
    auto add = [&](uint64_t hash) { features.push_back(hash >> 32); };
    for (Link link : links) {
      const int i = link_input(link), j = link_output(link);
      add(hash_step(hash_step(start(kLink), name(i)), name(n + j)));
      if (knowledge.mt_pe.input_count(segment.words[i]) > 0) continue;
      add(hash_step(hash_step(start(kLeftOfUnknown), name(i)), j > 0 ? name(n + j - 1) : 0));
      add(hash_step(hash_step(start(kRightOfUnknown), name(i)), j + 1 < m ? name(n + j + 1) : 0));
    }
    std::vector<uint64_t> cliques(n + m, start(kClique));
    for (int at = 0; at < n + m; ++at) cliques[root(at)] = hash_step(cliques[root(at)], name(at));
    for (int at = 0; at < n + m; ++at) {
      if (parents[at] == at) add(cliques[at]);
    }
  }
}

}  // namespace

void Derivations::link_next(const Segment& segment, Words output, const Knowledge& knowledge) {
  const std::vector<AppliedRule>& used = rules[links.size()];
  const auto inputs = own_words(used, segment.words, &AppliedRule::begin, &AppliedRule::end);
  const auto outputs =
      own_words(used, output, &AppliedRule::output_begin, &AppliedRule::output_end);
  std::vector<Link> found;
  for (size_t r = 0; r < used.size(); ++r)
    link_rule(inputs[r], outputs[r], segment, knowledge, found);
  std::sort(found.begin(), found.end());
  links.add(found);
  add_link_features(segment, output, found, knowledge, link_features.values);
  link_features.end_row();
}

Ragged Derivations::packed_rules() const {
  Ragged packed;
  for (const std::vector<AppliedRule>& row : rules) {
    for (const auto& [begin, end, output_begin, output_end, place] : row) {
      packed.values.insert(packed.values.end(), {begin, end, output_begin, output_end, place});
    }
    packed.end_row();
  }
  return packed;
}

}  // namespace ape
