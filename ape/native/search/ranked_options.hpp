// A segment's options by span, the most promising first under some weights.
#pragma once

#include "search/forest.hpp"

namespace ape {

struct RankedOption {
  const Option* option;
  float score, promise;

  Edge edge(int prefix) const {
    return {prefix, {kNothing, kNothing}, option->output,          option->features.data(), 0,
            score,  option->lm_estimate,  uint16_t(option->begin), uint16_t(option->end)};
  }
};

class RankedOptions {
 public:
  RankedOptions(int size, Span<Option> options, Span<float> weights)
      : spans_(size * kMaxRuleSpan, {0, 0}) {
    ranked_.reserve(options.size());
    for (const Option& option : options) {
      const float score = dot(weights, option.features.data());
      Range& span = spans_[index(option.begin, option.end)];
      if (span.empty()) span.begin = ranked_.size();
      ranked_.push_back({&option, score, score + weights[kWordLm] * option.lm_estimate});
      span.end = ranked_.size();
      for (size_t k = span.end - 1; k > span.begin && ranked_[k].promise > ranked_[k - 1].promise;
           --k) {
        std::swap(ranked_[k], ranked_[k - 1]);
      }
    }
  }

  Span<RankedOption> best(int begin, int end, int limit) const {
    const Range span = spans_[index(begin, end)];
    return {ranked_.data() + span.begin, size_t(std::min(span.size(), limit))};
  }

 private:
  static size_t index(int begin, int end) { return begin * kMaxRuleSpan + end - begin - 1; }

  std::vector<Range> spans_;
  std::vector<RankedOption> ranked_;
};

}  // namespace ape
