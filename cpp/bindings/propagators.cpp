#include "bindings/bindings.hpp"
#include "secondsheet/propagators/dressed/solution.hpp"

namespace secondsheet::bindings {

void bind_propagators(py::module_& parent) {
  using namespace propagators;
  using Origins = std::array<Pair<double>, 2>;
  py::module_ module = parent.def_submodule("propagators");

  // NOLINTNEXTLINE(bugprone-unused-raii,bugprone-throw-keyword-missing): the module keeps it.
  py::register_local_exception<NoSolution>(module, "NoSolution", PyExc_RuntimeError);

  py::enum_<Quantity>(module, "Quantity")
      .value("mass_squared", Quantity::mass_squared)
      .value("inverse", Quantity::inverse)
      .value("z", Quantity::z)
      .value("pole", Quantity::pole);

  module.def("renormalise", [](double coupling, const Pair<double>& masses_squared, double point) {
    Solution solution;
    without_gil(
        [&](const Poll& poll) { solution = renormalise(coupling, masses_squared, point, poll); });
    return Origins{solution[0].origin, solution[1].origin};
  });

  module.def("evaluate", [](double coupling, const Origins& origins, Quantity quantity,
                            const Array<Complex>& p_squared, double rtol) {
    const std::vector<Complex> points(p_squared.data(), p_squared.data() + p_squared.size());
    Values result;
    without_gil([&](const Poll& poll) {
      const Solution solution{{{coupling, origins[0]}, {coupling, origins[1]}}};
      result = evaluate(solution, quantity, points, rtol, poll);
    });
    Array<Complex> values(2 * p_squared.size());
    Array<double> errors(2 * p_squared.size());
    for (py::ssize_t i = 0; i < values.size(); ++i) {
      values.mutable_data()[i] = result.estimates[i / 2][i % 2].value;
      errors.mutable_data()[i] = result.estimates[i / 2][i % 2].error;
    }
    return py::make_tuple(values, errors, result.obstacle);
  });
}

}  // namespace secondsheet::bindings
