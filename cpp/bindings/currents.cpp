#include "bindings/bindings.hpp"
#include "bindings/one_call.hpp"
#include "secondsheet/systems/currents/moments.hpp"
#include "secondsheet/systems/currents/photon.hpp"
#include "secondsheet/systems/currents/processes.hpp"

namespace secondsheet::bindings {

void bind_currents(py::module_& parent) {
  using currents::QuarkPointer;
  using currents::State;
  py::module_ module = parent.def_submodule("currents");
  py::class_<currents::Shift>(module, "Shift").def(py::init<Complex, Complex>());
  py::class_<State>(module, "State")
      .def(py::init([](const quarks::Meson& meson, double mass_squared, double error) {
        return State(meson, {mass_squared, error});
      }))
      .def("moments", [](const State& state, const std::vector<int>& powers, double rtol) {
        return values_and_errors([&] { return currents::moments(state, powers, rtol); });
      });
  [[maybe_unused]] const py::class_<currents::Process, Solvable> process(module, "Process");
  module.def("elastic", &currents::elastic);
  module.def("charge_radius", &currents::charge_radius);
  module.def("two_photons", &currents::two_photons);
  module.def("radiative", &currents::radiative);
  module.def("strong_decay", &currents::strong_decay);
  py::class_<currents::PhotonVertex, Solvable>(module, "PhotonVertex")
      .def(py::init<QuarkPointer, std::vector<std::array<double, 2>>>());
  py::class_<currents::Polarisation, Solvable>(module, "Polarisation")
      .def(py::init<QuarkPointer>());
}

}  // namespace secondsheet::bindings
