#include "rules/gap_rules.hpp"

#include "base/parallel.hpp"

namespace ape {
namespace {

constexpr uint32_t kMinCount = 2;
constexpr size_t kSentencesPerBlock = 512;

struct PhrasePair {
  Range input, output;
};

// Where a rule was seen; small, because there are many and most are never seen again.
struct Instance {
  uint64_t rule_hash;
  uint32_t input_begin, output_begin;
  uint8_t input_size, output_size, gap_count, first_word;
  uint8_t input_gaps[2][2], output_gaps[2][2];
};

Symbols with_gaps(Words words, const uint8_t (*gaps)[2], int gap_count) {
  Symbols symbols;
  for (size_t at = 0; at < words.size();) {
    int gap = 0;
    while (gap < gap_count && gaps[gap][0] != at) ++gap;
    symbols.values[symbols.size++] = gap < gap_count ? kFirstGap + gap : words[at];
    at = gap < gap_count ? gaps[gap][1] : at + 1;
  }
  return symbols;
}

std::pair<Symbols, Symbols> sides(const AlignedText& text, const Instance& seen) {
  const Words input = text.input.words(seen.input_begin, seen.input_begin + seen.input_size);
  const Words output = text.output.words(seen.output_begin, seen.output_begin + seen.output_size);
  return {with_gaps(input, seen.input_gaps, seen.gap_count),
          with_gaps(output, seen.output_gaps, seen.gap_count)};
}

// A gap is idle if all on one side of it stays as it is: the rest is then a rule of its own.
bool has_idle_gap(Words input, Words output) {
  for (size_t i = 0; i < input.size(); ++i) {
    if (!is_gap(input[i])) continue;
    const size_t j = std::find(output.begin(), output.end(), input[i]) - output.begin();
    if (input.slice(0, i) == output.slice(0, j) ||
        input.slice(i, input.size()) == output.slice(j, output.size())) {
      return true;
    }
  }
  return false;
}

void add_instance(const AlignedText& text, const PhrasePair& outer,
                  std::initializer_list<PhrasePair> gaps, std::vector<Instance>& instances) {
  Instance seen{};
  seen.input_begin = outer.input.begin, seen.output_begin = outer.output.begin;
  int input_symbols = seen.input_size = outer.input.size();
  int output_symbols = seen.output_size = outer.output.size();
  for (const PhrasePair& gap : gaps) {
    input_symbols -= gap.input.size() - 1, output_symbols -= gap.output.size() - 1;
    uint8_t* input = seen.input_gaps[seen.gap_count];
    uint8_t* output = seen.output_gaps[seen.gap_count++];
    input[0] = gap.input.begin - seen.input_begin, input[1] = gap.input.end - seen.input_begin;
    output[0] = gap.output.begin - seen.output_begin,
    output[1] = gap.output.end - seen.output_begin;
  }
  if (input_symbols > kMaxInputSymbols || output_symbols > kMaxOutputSymbols) return;
  const auto [input, output] = sides(text, seen);
  if (input.size == seen.gap_count || has_idle_gap(input.words(), output.words())) return;
  seen.first_word = seen.input_gaps[0][0] == 0 ? seen.input_gaps[0][1] : 0;
  seen.rule_hash = hash_words(output.words(), hash_words(input.words()));
  instances.push_back(seen);
}

void add_instances(const AlignedText& text, Range sentence, std::vector<Instance>& instances) {
  std::vector<PhrasePair> pairs;  // Tight ones, by start and then by end.
  for (uint32_t begin = sentence.begin; begin < sentence.end; ++begin) {
    if (text.forward[begin].empty()) continue;
    for (uint32_t end = begin + 1; end <= std::min(sentence.end, begin + kMaxRuleSpan); ++end) {
      if (text.forward[end - 1].empty()) continue;
      const Range output = text.consistent_output({begin, end}, kMaxRuleSpan);
      if (!output.empty()) pairs.push_back({{begin, end}, output});
    }
  }
  std::vector<PhrasePair> inner;
  auto first = pairs.begin();  // The first pair that starts where the outer one does.
  for (const PhrasePair& outer : pairs) {
    while (first->input.begin < outer.input.begin) ++first;
    if (text.input.word(outer.input.begin) == text.output.word(outer.output.begin) ||
        text.input.word(outer.input.end - 1) == text.output.word(outer.output.end - 1)) {
      continue;
    }
    inner.clear();
    for (auto next = first; next != pairs.end() && next->input.begin < outer.input.end; ++next) {
      const PhrasePair& pair = *next;
      const bool stays_first =
          pair.input.begin == outer.input.begin && pair.output.begin == outer.output.begin;
      const bool stays_last =
          pair.input.end == outer.input.end && pair.output.end == outer.output.end;
      if (outer.input.contains(pair.input) && !stays_first && !stays_last) inner.push_back(pair);
    }
    for (size_t a = 0; a < inner.size(); ++a) {
      add_instance(text, outer, {inner[a]}, instances);
      const int excess = outer.input.size() - inner[a].input.size() + 2 - kMaxInputSymbols;
      for (size_t b = a + 1; b < inner.size(); ++b) {
        if (inner[b].input.begin > inner[a].input.end && inner[b].input.size() >= excess) {
          add_instance(text, outer, {inner[a], inner[b]}, instances);
        }
      }
    }
  }
}

// Instances that differ only in how far their gaps reach count once.
void count_rules(const AlignedText& text, std::vector<Instance>& instances,
                 std::vector<CountedRule>& counted) {
  auto anchor = [](const Instance& seen) { return seen.input_begin + seen.first_word; };
  std::stable_sort(instances.begin(), instances.end(), [&](const Instance& a, const Instance& b) {
    if (a.rule_hash != b.rule_hash) return a.rule_hash < b.rule_hash;
    return anchor(a) != anchor(b) ? anchor(a) < anchor(b) : a.input_size < b.input_size;
  });
  for (size_t begin = 0, end = 0; begin < instances.size(); begin = end) {
    GapRule rule{};
    for (; end < instances.size() && instances[end].rule_hash == instances[begin].rule_hash;
         ++end) {
      const Instance& seen = instances[end];
      if (end > begin && anchor(seen) == anchor(instances[end - 1])) continue;
      ++rule.count;
      for (int g : {0, 1}) rule.gap_words[g] += seen.input_gaps[g][1] - seen.input_gaps[g][0];
    }
    if (rule.count < kMinCount) continue;
    const auto [input, output] = sides(text, instances[begin]);
    rule.gap_before = is_gap(input.values[0]), rule.gap_after = is_gap(input.words().back());
    rule.output_size = output.size;
    std::copy_n(output.values, output.size, rule.output);
    Symbols pattern;
    for (Word symbol : input.words().slice(rule.gap_before, input.size - rule.gap_after)) {
      pattern.values[pattern.size++] = is_gap(symbol) ? kFirstGap : symbol;
    }
    counted.push_back({hash_words(pattern.words()), pattern, rule});
  }
}

}  // namespace

std::vector<CountedRule> frequent_rules(const AlignedText& text,
                                        const std::vector<Range>& sentences, int threads) {
  constexpr size_t kParts = 64;
  const size_t blocks = sentences.size() / kSentencesPerBlock + 1;
  std::vector<std::vector<Instance>> found(blocks * kParts);
  parallel_for(blocks, threads, [&](size_t block, int) {
    std::vector<Instance> instances;
    const size_t end = std::min(sentences.size(), (block + 1) * kSentencesPerBlock);
    for (size_t s = block * kSentencesPerBlock; s < end; ++s) {
      add_instances(text, sentences[s], instances);
    }
    for (const Instance& seen : instances)
      found[block * kParts + seen.rule_hash % kParts].push_back(seen);
  });
  std::vector<std::vector<CountedRule>> parts(kParts);
  parallel_for(kParts, threads, [&](size_t part, int) {
    std::vector<Instance> instances;
    for (size_t block = 0; block < blocks; ++block) {
      const std::vector<Instance> some = std::move(found[block * kParts + part]);
      instances.insert(instances.end(), some.begin(), some.end());
    }
    count_rules(text, instances, parts[part]);
  });
  std::vector<CountedRule> rules;
  for (const auto& part : parts) rules.insert(rules.end(), part.begin(), part.end());
  std::stable_sort(rules.begin(), rules.end(), [](const CountedRule& a, const CountedRule& b) {
    return a.pattern_hash != b.pattern_hash ? a.pattern_hash < b.pattern_hash
                                            : a.rule.count > b.rule.count;
  });
  return rules;
}

}  // namespace ape
