#include "rules/link_finder.hpp"

#include <numeric>

namespace ape {
namespace {

// A jump of d beyond the next word has weight kDecay^|d|, which a pass in each direction sums.
constexpr float kDecay = 0.55f, kNextWordBonus = 2.0f, kUnlinkedWeight = 0.15f;

void spread(const float* from, int size, int direction, float* to) {
  float left = 0, right = 0;
  auto source = [&](int i) {
    return i - direction >= 0 && i - direction < size ? from[i - direction] : 0;
  };
  if (direction < 0) left = from[0];
  if (direction > 0) right = from[size - 1];
  for (int i = 0; i < size; ++i) {
    left = left * kDecay + source(i);
    to[i] = left + kNextWordBonus * source(i);
  }
  for (int i = size - 1; i >= 0; --i) {
    to[i] += right *= kDecay;
    right += source(i);
  }
}

void normalise(float* values, int size) {
  const float scale = 1 / (std::accumulate(values, values + size, 0.0f) + 1e-30f);
  for (int i = 0; i < size; ++i) values[i] *= scale;
}

// emission[t * states + i] becomes the posterior of state i at step t. An unlinked word, which has
// the weight unlinked[t], leaves the state as it was.
void to_posteriors(std::vector<float>& emission, const std::vector<float>& unlinked, int states) {
  const int steps = unlinked.size();
  std::vector<float> linked(emission.size()), stayed(emission.size());
  std::vector<float> current(states), moved(states);
  for (int t = 0; t < steps; ++t) {
    if (t == 0) {
      float weight = 1;
      for (int i = 0; i < states; ++i) current[i] = moved[i] = weight *= kDecay;
    } else {
      spread(current.data(), states, 1, moved.data());
    }
    for (int i = 0, at = t * states; i < states; ++i, ++at) {
      linked[at] = (moved[i] + 1e-4f) * emission[at], stayed[at] = current[i] * unlinked[t];
      current[i] = linked[at] + stayed[at];
    }
    normalise(current.data(), states);
  }
  std::vector<float> future(states, 1);
  for (int t = steps - 1; t >= 0; --t) {
    float total = 1e-30f;
    for (int i = 0, at = t * states; i < states; ++i, ++at) {
      total += (linked[at] + stayed[at]) * future[i];
      current[i] = emission[at] * future[i];
    }
    const float anywhere = 1e-4f * std::accumulate(current.begin(), current.end(), 0.0f);
    spread(current.data(), states, -1, moved.data());
    for (int i = 0, at = t * states; i < states; ++i, ++at) {
      emission[at] = linked[at] * future[i] / total;
      future[i] = moved[i] + anywhere + future[i] * unlinked[t];
    }
    normalise(future.data(), states);
  }
}

// In imagined links.
float likeness(const Traits& a, const Traits& b) {
  if (a.folded == b.folded) return 1;
  if (a.shape != Shape::kCode || b.shape != Shape::kCode) return a.stem == b.stem ? 0.5f : 0;
  return (a.stem == b.stem ? 0.4f : 0.2f) * spelling_similarity(a.letters, b.letters);
}

}  // namespace

std::vector<Link> find_links(Words input, Words output, const Lexicon& lexicon,
                             const TraitTable& traits) {
  const int n = input.size(), m = output.size();
  if (n == 0 || m == 0) return {};
  std::vector<float> forward(n * m), backward(n * m), added(m), dropped(n);
  for (int i = 0; i < n; ++i) {
    dropped[i] = kUnlinkedWeight * lexicon.dropped(input[i]) * 0.1f;
    for (int j = 0; j < m; ++j) lexicon.prefetch(input[i], output[j]);
  }
  for (int j = 0; j < m; ++j) {
    added[j] = kUnlinkedWeight * lexicon.added(output[j]) * 0.1f;
    const Traits& b = traits[output[j]];
    const float output_rarity = 1 / (lexicon.output_count(output[j]) + 1);
    for (int i = 0; i < n; ++i) {
      const Traits& a = traits[input[i]];
      const float input_rarity = 1 / (lexicon.input_count(input[i]) + 1);
      // Where counts are few, spelling decides, and rare words go with rare words.
      const float prior = likeness(a, b);
      const float chance = 1e-5f + (a.shape == b.shape ? 0.02f : 0.005f) *
                                       std::max(input_rarity, output_rarity) *
                                       (0.1f + std::min(input_rarity, output_rarity));
      const float links = lexicon.count(input[i], output[j]) + prior;
      forward[j * n + i] = links * input_rarity + chance;
      backward[i * m + j] = links * output_rarity + chance;
    }
  }
  to_posteriors(forward, added, n);
  to_posteriors(backward, dropped, m);

  std::vector<Link> links;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < m; ++j) {
      if (forward[j * n + i] + backward[i * m + j] > 0.7f) links.push_back(make_link(i, j));
    }
  }
  return links;
}

}  // namespace ape
