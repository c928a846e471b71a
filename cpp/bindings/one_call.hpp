// Work that is one call into the core, and no loop over points.
#pragma once

#include "bindings/bindings.hpp"
#include "secondsheet/numerics/estimate.hpp"
#include "secondsheet/numerics/parallel.hpp"

namespace secondsheet::bindings {

// One piece of work, without the GIL and open to Ctrl-C.
template <class Work>
auto interruptibly(const Work& work) {
  decltype(work()) result{};
  without_gil(
      [&](const Poll& poll) { parallel_for(1, 1, [&](std::size_t) { result = work(); }, poll); });
  return result;
}

template <class Work>
py::tuple values_and_errors(const Work& work) {
  const std::vector<Estimate> found = interruptibly(work);
  Array<Complex> values(static_cast<py::ssize_t>(found.size()));
  Array<double> errors(values.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    values.mutable_data()[k] = found[k].value;
    errors.mutable_data()[k] = found[k].error;
  }
  return py::make_tuple(values, errors);
}

}  // namespace secondsheet::bindings
