// ape._native: one submodule for each folder here, bound in that folder's bind.cpp.
#include <nanobind/nanobind.h>

namespace ape {
void bind_metrics(nanobind::module_ module);
void bind_align(nanobind::module_ module);
void bind_tune(nanobind::module_ module);
}  // namespace ape

NB_MODULE(_native, module) {
  ape::bind_metrics(module.def_submodule("metrics"));
  ape::bind_align(module.def_submodule("align"));
  ape::bind_tune(module.def_submodule("tune"));
}
