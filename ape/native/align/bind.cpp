#include "base/binding.hpp"

namespace ape {

void bind_align(nb::module_) {}

}  // namespace ape
