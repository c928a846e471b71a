#include "bindings/one_call.hpp"
#include "secondsheet/solvers/schwinger/state.hpp"

namespace secondsheet::bindings {

void bind_structure(py::module_& parent) {
  using schwinger::Quantity;
  using schwinger::State;
  using Pair = std::array<double, 2>;
  py::module_ module = parent.def_submodule("structure");
  py::enum_<Quantity>(module, "Quantity")
      .value("coupling", Quantity::coupling)
      .value("form_factor", Quantity::form_factor)
      .value("radius_squared", Quantity::radius_squared)
      .value("valence_probability", Quantity::valence_probability)
      .value("light_front", Quantity::light_front)
      .value("distribution_amplitude", Quantity::distribution_amplitude)
      .value("longitudinal", Quantity::longitudinal)
      .value("transverse", Quantity::transverse)
      .value("at_equal_times", Quantity::at_equal_times);
  py::class_<State>(module, "State")
      .def(py::init<Pair, std::vector<Pair>, double, bool, int, double>())
      .def("threshold", &State::threshold)
      .def("measure", [](const State& state, Quantity quantity, const std::vector<Pair>& points,
                         Pair charges, double rtol) {
        return values_and_errors([&] { return measure(state, quantity, points, charges, rtol); });
      });
}

}  // namespace secondsheet::bindings
