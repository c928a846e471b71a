#include "bindings/bindings.hpp"
#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/kernels/fitted.hpp"
#include "secondsheet/kernels/function.hpp"
#include "secondsheet/kernels/gaussian.hpp"
#include "secondsheet/kernels/poles.hpp"
#include "secondsheet/kernels/yukawa.hpp"

namespace secondsheet::bindings {
namespace {

std::shared_ptr<const Kernel> poles_of(const std::vector<std::array<double, 3>>& rows) {
  std::vector<KernelPole> poles;
  poles.reserve(rows.size());
  for (const auto& [mass, simple, twofold] : rows) poles.push_back({mass, simple, twofold});
  return pole_kernel(std::move(poles));
}

// `function` takes an array, and returns the values or else a string that says what went wrong.
std::shared_ptr<const Kernel> function_of(
    py::function function, std::vector<Complex> masses, double width, bool positive,
    const std::vector<std::tuple<double, double, double, std::string>>& rows) {
  std::vector<Shadow> shadows;
  shadows.reserve(rows.size());
  for (const auto& [radius, from, to, reason] : rows) shadows.push_back({radius, from, to, reason});
  // The Python object that owns the kernel outlives every solve, so the last copy dies with the
  // GIL.
  const auto call = [function = std::make_shared<py::function>(std::move(function))](
                        std::vector<Complex>& values) {
    std::string failure;
    with_gil([&] {
      const auto size = static_cast<py::ssize_t>(values.size());
      const py::object result = (*function)(Array<Complex>(size, values.data()));
      if (py::isinstance<py::str>(result)) {
        failure = result.cast<std::string>();
      } else {
        std::copy_n(result.cast<Array<Complex>>().data(), size, values.data());
      }
    });
    if (!failure.empty()) throw Inaccessible(failure);
  };
  return function_kernel(call, {std::move(masses), width, positive}, std::move(shadows));
}

std::shared_ptr<const Kernel> fitted_of(
    std::shared_ptr<const Kernel> exact, std::array<double, 3> region,
    const std::vector<std::tuple<double, std::vector<Complex>, std::vector<Complex>>>& rows) {
  std::vector<PoleFit> fits;
  fits.reserve(rows.size());
  for (const auto& [error, places, weights] : rows) fits.push_back({error, places, weights});
  return fitted_kernel(std::move(exact), {region[0], region[1], region[2]}, std::move(fits));
}

}  // namespace

void bind_kernels(py::module_& parent) {
  py::module_ module = parent.def_submodule("kernels");
  py::classh<Kernel>(module, "Kernel")
      .def_property_readonly("masses", [](const Kernel& kernel) { return kernel.outline().masses; })
      .def_property_readonly("width", [](const Kernel& kernel) { return kernel.outline().width; });
  module.def("yukawa", [](double beta) -> std::shared_ptr<const Kernel> {
    return std::make_shared<Yukawa>(beta);
  });
  module.def("monopole", &monopole_kernel);
  module.def("poles", &poles_of);
  module.def("gaussian", &gaussian_kernel);
  module.def("fitted", &fitted_of);
  module.def("function", &function_of);
}

}  // namespace secondsheet::bindings
