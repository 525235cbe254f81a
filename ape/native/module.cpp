// ape._native: one submodule for each folder here, bound in that folder's bind.cpp.
#include <nanobind/nanobind.h>

namespace ape {
void bind_metrics(nanobind::module_ module);
void bind_align(nanobind::module_ module);
void bind_tune(nanobind::module_ module);
void bind_text(nanobind::module_ module);
void bind_lm(nanobind::module_ module);
void bind_rules(nanobind::module_ module);
void bind_search(nanobind::module_ module);
void bind_combine(nanobind::module_ module);
void bind_gate(nanobind::module_ module);
void bind_patterns(nanobind::module_ module);
void bind_adapt(nanobind::module_ module);
}  // namespace ape

NB_MODULE(_native, module) {
  ape::bind_metrics(module.def_submodule("metrics"));
  ape::bind_align(module.def_submodule("align"));
  ape::bind_tune(module.def_submodule("tune"));
  ape::bind_text(module.def_submodule("text"));
  ape::bind_lm(module.def_submodule("lm"));
  ape::bind_rules(module.def_submodule("rules"));
  ape::bind_search(module.def_submodule("search"));
  ape::bind_combine(module.def_submodule("combine"));
  ape::bind_gate(module.def_submodule("gate"));
  ape::bind_patterns(module.def_submodule("patterns"));
  ape::bind_adapt(module.def_submodule("adapt"));
}
