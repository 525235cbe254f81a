#include "base/binding.hpp"

namespace ape {

void bind_tune(nb::module_) {}

}  // namespace ape
