#include "align/aligner.hpp"

#include "align/links.hpp"
#include "base/blocks.hpp"

namespace ape::align {
namespace {

std::vector<Link> likeliest_links(const Grid& grid, bool emits_output) {
  std::vector<Link> links;
  for (size_t j = 0; j < grid.emitted; ++j) {
    size_t best = 0;
    for (size_t i = 1; i < grid.given; ++i) {
      if (grid.posterior(i, j) > grid.posterior(best, j)) best = i;
    }
    if (grid.posterior(best, j) > grid.null_posteriors[j]) {
      links.push_back(emits_output ? make_link(best, j) : make_link(j, best));
    }
  }
  std::sort(links.begin(), links.end());
  return links;
}

}  // namespace

Aligner::Aligner(Method method, RaggedView table, Parameters parameters)
    : method_(method), table_(table), parameters_(parameters) {
  require(parameters.translations.size() == table.values.size() &&
              parameters.words.size() == 2 * (table.size() + 1) && parameters.positions.size() == 2,
          "the arrays of the alignment model do not fit together");
}

Translation Aligner::find(Word input, Word output) const {
  if (input >= table_.size() || table_[input].empty()) return {};
  // A binary search without branches, so that successive searches overlap.
  const Word* found = table_[input].data();
  for (size_t left = table_[input].size(); left > 1; left -= left / 2) {
    found += found[left / 2] <= output ? left / 2 : 0;
  }
  return *found == output ? parameters_.translations[found - table_.values.data()] : Translation{};
}

void Aligner::infer(Words input, Words output, Inference& inference) const {
  auto translation = [&](size_t i, size_t j) { return find(input[i], output[j]); };
  inference.run(method_, parameters_, input, output, translation, nullptr);
}

Ragged Aligner::align(RaggedView inputs, RaggedView outputs, float threshold, int threads) const {
  require_pairs(inputs, outputs, kLongestPiece);
  std::vector<Inference> workers(std::max(threads, 1));
  return collect_sets(
      inputs.size(), threads, [&](size_t row, std::vector<Link>& links, int worker) {
        const Words input = inputs[row], output = outputs[row];
        if (input.empty() || output.empty()) return;
        infer(input, output, workers[worker]);
        const Grid &forward = workers[worker].forward, &backward = workers[worker].backward;
        if (method_ != Method::kAgreement) {
          grow_diag_final_and(likeliest_links(forward, true), likeliest_links(backward, false),
                              links);
          return;
        }
        for (size_t i = 0; i < input.size(); ++i) {
          for (size_t j = 0; j < output.size(); ++j) {
            if (forward.posterior(i, j) * backward.posterior(j, i) >= threshold * threshold) {
              links.push_back(make_link(i, j));
            }
          }
        }
      });
}

std::vector<float> Aligner::posteriors(Words input, Words output) const {
  require(std::max(input.size(), output.size()) <= kLongestPiece, "a row is too long");
  std::vector<float> result;
  if (input.empty() || output.empty()) return result;
  Inference inference;
  infer(input, output, inference);
  for (size_t i = 0; i < input.size(); ++i) {
    for (size_t j = 0; j < output.size(); ++j) {
      result.push_back(inference.forward.posterior(i, j));
      result.push_back(inference.backward.posterior(j, i));
    }
  }
  return result;
}

}  // namespace ape::align
