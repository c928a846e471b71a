// The parts of the private module, one for each concept, and what they share.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bindings/threads.hpp"
#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

void bind_threads(py::module_& module);
void bind_geometry(py::module_& parent);
void bind_kernels(py::module_& parent);
void bind_solve(py::module_& parent);
void bind_systems(py::module_& parent);
void bind_quarks(py::module_& parent);
void bind_currents(py::module_& parent);
void bind_three_body(py::module_& parent);
void bind_structure(py::module_& parent);
void bind_propagators(py::module_& parent);

}  // namespace secondsheet::bindings

// NumPy lets go of the GIL while it converts a large array, so that too needs `or_sleep`.
template <class T>
struct pybind11::detail::pyobject_caster<secondsheet::bindings::Array<T>> {
  using Array = secondsheet::bindings::Array<T>;
  PYBIND11_TYPE_CASTER(Array, handle_type_name<Array>::name);

  bool load(handle source, bool convert) {
    if (!convert && !Array::check_(source)) return false;
    secondsheet::bindings::or_sleep([&] { value = Array::ensure(source); });
    return static_cast<bool>(value);
  }
  static handle cast(const handle& source, return_value_policy /*policy*/, handle /*parent*/) {
    return source.inc_ref();
  }
};
