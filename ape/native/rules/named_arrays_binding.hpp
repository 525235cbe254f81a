// NamedArrays from a dict of NumPy arrays. Arrays of other types are passed over.
#pragma once

#include <nanobind/stl/string.h>

#include "base/binding.hpp"
#include "rules/named_arrays.hpp"

namespace nanobind::detail {

template <>
struct type_caster<ape::NamedArrays> {
  NB_TYPE_CASTER(ape::NamedArrays, const_name("dict"))

  template <class Flags>
  bool from_python(handle source, Flags, cleanup_list*) noexcept {
    if (!isinstance<dict>(source)) return false;
    for (auto [key, array] : borrow<dict>(source)) {
      std::string name;
      ape::Span<uint32_t> narrow;
      ape::Span<uint64_t> wide;
      if (!try_cast(key, name)) return false;
      if (try_cast(array, narrow)) value.narrow[name] = narrow;
      if (try_cast(array, wide)) value.wide[name] = wide;
    }
    return true;
  }
};

}  // namespace nanobind::detail
