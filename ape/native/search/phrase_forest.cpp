#include <cmath>

#include "base/scratch_map.hpp"
#include "search/ranked_options.hpp"

namespace ape {
namespace {

// All words before `first_open` are covered, and of those from there on the ones in `window`.
struct Coverage {
  int first_open, last_end;
  uint64_t window;

  bool covers(int word) const {
    return word < first_open || (word - first_open < 64 && window >> (word - first_open) & 1);
  }
  Coverage with(int begin, int end) const {
    Coverage next{first_open, end,
                  window | ((uint64_t{1} << (end - begin)) - 1) << (begin - first_open)};
    for (; next.window & 1; next.window >>= 1) ++next.first_open;
    return next;
  }
  uint64_t hash() const { return hash_step(hash_step(1, window), first_open << 16 | last_end); }
};

struct State {
  Coverage coverage;
  float inside, outlook;  // The best estimate up to here, and that plus the best from here on.
  struct Step {
    int from, begin, end, jump;
  };
  std::vector<Step> steps;
};

// best[begin * (size + 1) + end] is the best estimate for those words in their own order.
std::vector<float> span_estimates(int size, const RankedOptions& options) {
  std::vector<float> best((size + 1) * (size + 1), -INFINITY);
  for (int begin = 0; begin <= size; ++begin) {
    float* row = &best[begin * (size + 1)];
    row[begin] = 0;
    for (int end = begin + 1; end <= size; ++end) {
      for (int split = std::max(begin, end - kMaxRuleSpan); split < end; ++split) {
        for (const RankedOption& top : options.best(split, end, 1)) {
          row[end] = std::max(row[end], row[split] + top.promise);
        }
      }
    }
  }
  return best;
}

}  // namespace

void build_phrase_forest(const Segment& segment, Span<Option> phrases, Span<float> weights,
                         Beam beam, int distortion_limit, Forest& forest) {
  const int size = segment.size();
  require(distortion_limit >= 0 && distortion_limit <= 32, "the distortion limit must be 0 to 32");
  // Without reordering, a phrase system is a chart with glue rules alone.
  if (distortion_limit == 0 || size == 0)
    return build_chart_forest(size, phrases, {}, weights, beam, forest);
  const RankedOptions options(size, phrases, weights);
  const std::vector<float> estimates = span_estimates(size, options);
  auto future = [&](const Coverage& coverage) {
    float sum = weights[kDistortion] * -std::abs(coverage.last_end - coverage.first_open);
    for (int begin = coverage.first_open, end; begin < size; begin = end + 1) {
      for (end = begin; end < size && !coverage.covers(end);) ++end;
      sum += estimates[begin * (size + 1) + end];
    }
    return sum;
  };
  std::vector<std::vector<State>> stacks(size + 1);
  stacks[0].push_back({{0, 0, 0}, 0, 0, {}});
  ScratchMap numbers;
  std::vector<int> complete;
  forest.start();
  for (int covered = 0; covered <= size; ++covered) {
    std::vector<State>& stack = stacks[covered];
    for (State& state : stack) state.outlook = state.inside + future(state.coverage);
    std::stable_sort(stack.begin(), stack.end(),
                     [](const State& a, const State& b) { return a.outlook > b.outlook; });
    stack.resize(std::min<size_t>(stack.size(), beam.inner() * 2));
    for (const State& state : stack) {
      for (const auto& [from, begin, end, jump] : state.steps) {
        for (const RankedOption& ranked : options.best(begin, end, beam.at(jump == 0))) {
          Edge edge = ranked.edge(from);
          edge.distortion = -jump;
          edge.score += weights[kDistortion] * edge.distortion;
          forest.edges.push_back(edge);
        }
      }
      const int node = covered ? forest.end_node(true) : 0;
      if (covered == size) complete.push_back(node);
      const Coverage& now = state.coverage;
      for (int begin = now.first_open; begin < std::min(size, now.first_open + distortion_limit);
           ++begin) {
        const int jump = std::abs(begin - now.last_end);
        if (jump > distortion_limit) continue;
        for (int end = begin + 1;
             end <= std::min(size, begin + kMaxRuleSpan) && !now.covers(end - 1); ++end) {
          const bool leaves_gap = begin > now.first_open;
          if (leaves_gap &&
              (end - now.first_open > distortion_limit || segment.has_lock(now.first_open, end)))
            break;
          for (const RankedOption& top : options.best(begin, end, 1)) {
            const Coverage next = now.with(begin, end);
            std::vector<State>& later = stacks[covered + end - begin];
            const size_t number = numbers.find_or_add(next.hash(), later.size());
            if (number == later.size()) later.push_back({next, -INFINITY, 0, {}});
            State& reached = later[number];
            reached.inside =
                std::max(reached.inside, state.inside + top.promise - weights[kDistortion] * jump);
            reached.steps.push_back({node, begin, end, jump});
          }
        }
      }
    }
  }
  forest.finish(complete);
}

}  // namespace ape
