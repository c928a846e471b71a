#include "secondsheet/systems/three_body/three_body.hpp"

#include "bindings/bindings.hpp"
#include "bindings/one_call.hpp"

namespace secondsheet::bindings {
namespace {

using three_body::Constituents;
using three_body::ThreeBody;

Request on_threads(Request request, int threads) {
  request.threads = threads;
  return request;
}

// The pair's spin, the spectator's ly and twice its j, the flavour, the lane, and the third's γ₄.
std::vector<std::array<int, 6>> resting_entries_of(const ThreeBody& system) {
  const three_body::States states(system.numbers(), 4);
  std::vector<std::array<int, 6>> all;
  for (const auto [c, entry] : three_body::resting_entries(states)) {
    const three_body::Channel& own = states.channels[c];
    all.push_back({own.pair_spin, own.ly, own.two_spectator_j, entry / lane_count,
                   entry % lane_count, states.third(own, entry % lane_count)});
  }
  return all;
}

}  // namespace

void bind_three_body(py::module_& parent) {
  py::module_ module = parent.def_submodule("three_body");
  [[maybe_unused]] const py::classh<Constituents> constituents(module, "Constituents");
  module.def("three_scalars", &three_body::three_scalars);
  module.def("three_quarks", &three_body::three_quarks);
  py::class_<three_body::Flavours>(module, "Flavours")
      .def(py::init<std::vector<double>, std::vector<int>, std::vector<int>>());
  py::class_<three_body::Numbers>(module, "Numbers")
      .def(py::init<int, int, int, three_body::Flavours>());
  py::class_<ThreeBody, Solvable>(module, "ThreeBody")
      .def(py::init<three_body::Numbers, std::shared_ptr<const Constituents>,
                    std::vector<const Solvable*>, double, int>(),
           py::keep_alive<1, 4>())
      .def("resting_entries", &resting_entries_of)
      .def(
          "free_mass",
          [](const ThreeBody& system) { return interruptibly([&] { return system.free_mass(); }); })
      .def("mass_limit",
           [](const ThreeBody& system) {
             return interruptibly([&] { return system.mass_limit(); });
           })
      .def("squared_mass",
           [](const ThreeBody& system, const Request& request, int threads) {
             return values_and_errors(
                 [&] { return std::vector{system.squared_mass(on_threads(request, threads))}; });
           })
      .def("shares",
           [](const ThreeBody& system, const Request& request, int threads, Complex sqrt_t) {
             return values_and_errors(
                 [&] { return system.shares(on_threads(request, threads), sqrt_t); });
           })
      .def("amplitude",
           [](const ThreeBody& system, const Request& request, int threads, Complex sqrt_t,
              const std::vector<std::array<three_body::Momentum, 2>>& points, bool whole) {
             return values_and_errors([&] {
               return system.amplitude(on_threads(request, threads), sqrt_t, points, whole);
             });
           });
}

}  // namespace secondsheet::bindings
