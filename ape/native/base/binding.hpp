// Conversions between NumPy and the core's views. Only bind.cpp files include this.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "base/span.hpp"

namespace nb = nanobind;

namespace ape {

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

// A result that reaches Python as a NumPy array without a copy; a matrix if it has columns.
template <class T>
struct Array {
  std::vector<T> values;
  size_t columns = 0;
};

template <class T>
nb::object to_numpy(std::vector<T> values, size_t columns = 0) {
  auto* owned = new std::vector<T>(std::move(values));
  owned->reserve(1);  // NumPy wants an address even for no elements.
  nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
  const size_t shape[] = {columns ? owned->size() / columns : owned->size(), columns};
  return nb::ndarray<nb::numpy, T>(owned->data(), columns ? 2 : 1, shape, owner).cast();
}

}  // namespace ape

namespace nanobind::detail {

// Any C-contiguous array of exactly this type, flattened. Nothing is converted, so the view stays
// valid for as long as the caller's array lives.
template <class T>
struct type_caster<ape::Span<T>> {
  NB_TYPE_CASTER(ape::Span<T>, const_name("numpy.ndarray"))

  template <class Flags>
  bool from_python(handle source, Flags, cleanup_list*) noexcept {
    ndarray<const T, c_contig, device::cpu> array;
    if (!try_cast(source, array, false)) return false;
    value = ape::Span<T>(array.data(), array.size());
    return reinterpret_cast<uintptr_t>(array.data()) % alignof(T) == 0;
  }
};

template <>
struct type_caster<ape::RaggedView> {
  NB_TYPE_CASTER(ape::RaggedView, const_name("ape.ragged.Ragged"))

  template <class Flags>
  bool from_python(handle source, Flags, cleanup_list*) noexcept {
    if (!try_cast(getattr(source, "values", none()), value.values) ||
        !try_cast(getattr(source, "starts", none()), value.starts)) {
      return false;
    }
    const ape::Span<int64_t> starts = value.starts;
    return !starts.empty() && starts[0] == 0 && std::is_sorted(starts.begin(), starts.end()) &&
           static_cast<size_t>(starts.back()) == value.values.size();
  }
};

template <class T>
struct type_caster<ape::Array<T>> {
  NB_TYPE_CASTER(ape::Array<T>, const_name("numpy.ndarray"))

  static handle from_cpp(ape::Array<T> array, rv_policy, cleanup_list*) {
    return ape::to_numpy(std::move(array.values), array.columns).release();
  }
};

template <>
struct type_caster<ape::Ragged> {
  NB_TYPE_CASTER(ape::Ragged, const_name("ape.ragged.Ragged"))

  static handle from_cpp(ape::Ragged rows, rv_policy, cleanup_list*) {
    return module_::import_("ape.ragged")
        .attr("Ragged")(ape::to_numpy(std::move(rows.values)),
                        ape::to_numpy(std::move(rows.starts)))
        .release();
  }
};

}  // namespace nanobind::detail
