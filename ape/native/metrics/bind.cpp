#include "base/binding.hpp"

namespace ape {

void bind_metrics(nb::module_) {}

}  // namespace ape
