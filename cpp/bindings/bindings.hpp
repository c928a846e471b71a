// The parts of the private module, one for each concept, and what they share.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "numerics/complex.hpp"

namespace secondsheet::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// Raises a pending Ctrl-C. For `parallel_for` to poll while the GIL is released.
inline void check_signals() {
  const py::gil_scoped_acquire gil;
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

void bind_geometry(py::module_& parent);
void bind_solve(py::module_& parent);
void bind_propagators(py::module_& parent);

}  // namespace secondsheet::bindings
