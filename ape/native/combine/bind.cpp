#include <nanobind/stl/vector.h>

#include "combine/network.hpp"
#include "search/nbest_binding.hpp"

namespace ape {
namespace {

using VoteFields = std::vector<std::tuple<RaggedView, Span<int64_t>, Span<float>>>;

std::vector<Votes> as_votes(const VoteFields& fields) {
  std::vector<Votes> systems;
  for (const auto& [hypotheses, starts, posteriors] : fields)
    systems.push_back({hypotheses, starts, posteriors});
  return systems;
}

}  // namespace

void bind_combine(nb::module_ module) {
  nb::class_<Networks>(module, "Networks")
      .def(
          "__init__",
          [](Networks* self, const Batch& batch, const VoteFields& systems) {
            new (self) Networks(batch, as_votes(systems));
          },
          nb::keep_alive<1, 2>(), WithoutGil())
      .def(
          "decode",
          [](const Networks& networks, Span<float> weights, int beam, int count) {
            return nbest_fields(networks.decode(weights, beam, count), networks.feature_count());
          },
          WithoutGil());
}

}  // namespace ape
