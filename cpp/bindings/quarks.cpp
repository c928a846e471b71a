#include "bindings/bindings.hpp"
#include "bindings/one_call.hpp"
#include "secondsheet/kernels/gluon.hpp"
#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/quarks/bound_state.hpp"
#include "secondsheet/systems/quarks/dressed_quark.hpp"
#include "secondsheet/systems/quarks/projection.hpp"

namespace secondsheet::bindings {
namespace {

using quarks::DressedQuark;
using quarks::Interaction;
using quarks::Meson;
using quarks::Quark;
using InteractionPointer = std::shared_ptr<const Interaction>;
using QuarkPointer = std::shared_ptr<const Quark>;

// A, B and M, where a point's `sqrt_t` stands for p².
class Dressings : public Solvable {
 public:
  explicit Dressings(QuarkPointer quark) : quark_(std::move(quark)) {}
  [[nodiscard]] std::size_t value_count(const Request&, const Point&) const override { return 3; }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override {
    return quark_->dressings(point.sqrt_t, request.rtol);
  }

 private:
  QuarkPointer quark_;
};

std::unique_ptr<Meson> meson_of(QuarkPointer quark, QuarkPointer antiquark, int j, int parity,
                                int conjugation, std::optional<double> partition,
                                const Interaction* ladder, double colour) {
  return std::make_unique<Meson>(quarks::Quarks{std::move(quark), std::move(antiquark)}, j, parity,
                                 conjugation, partition, ladder, colour);
}

InteractionPointer interaction_of(std::shared_ptr<const Kernel> kernel, double factor, bool entire,
                                  std::optional<double> point, bool z2_squared) {
  std::optional<quarks::Renormalisation> scheme;
  if (point) scheme = {*point, z2_squared};
  return interruptibly(
      [&] { return std::make_shared<const Interaction>(kernel, factor, entire, scheme); });
}

QuarkPointer quark_of_poles(InteractionPointer interaction,
                            const std::vector<std::array<Complex, 3>>& rows, double z2) {
  std::vector<quarks::QuarkPole> poles;
  poles.reserve(rows.size());
  for (const auto& [mass, vector, scalar] : rows) poles.push_back({mass, {scalar, vector}});
  return quarks::pole_quark(std::move(interaction), std::move(poles), z2);
}

void bind_mesons(py::module_& module) {
  py::class_<Meson, Solvable>(module, "Meson")
      .def(py::init(&meson_of))
      .def("structures", [](const Meson& meson) { return meson.algebra().names; })
      .def("partition",
           [](const Meson& meson) { return interruptibly([&] { return meson.partition(); }); })
      .def("threshold",
           [](const Meson& meson) {
             return interruptibly([&] { return meson.threshold(infinity); });
           })
      .def("reach", [](const Meson& meson) { return interruptibly([&] { return meson.reach(); }); })
      .def("poles",
           [](const Meson& meson) {
             const PropagatorPair both = interruptibly([&] { return meson.poles(); });
             std::array<std::vector<Complex>, 2> masses;
             for (int side = 0; side < 2; ++side) {
               for (const PropagatorPole& pole : both[side]) masses[side].push_back(pole.mass);
             }
             return masses;
           })
      .def("is_continued", &Meson::is_continued)
      .def("may_be_out_of_reach",
           [](const Meson& meson, double height) {
             return interruptibly([&] { return height > 0.9 * meson.threshold(height); });
           })
      .def("is_entire", [](const Meson& meson) { return meson.interaction().entire; })
      .def("range", [](const Meson& meson) { return meson.interaction().range; })
      .def("first_poles",
           [](const Meson& meson) {
             return interruptibly([&] {
               return std::array{meson.quarks()[0]->rough_poles(infinity)[0].mass,
                                 meson.quarks()[1]->rough_poles(infinity)[0].mass};
             });
           })
      .def("bound_state", [](const Meson& meson, const Request& request,
                             const std::vector<std::array<double, 2>>& points,
                             std::optional<double> mass, bool anatomy) {
        return values_and_errors([&]() -> std::vector<Estimate> {
          try {
            return bound_state(meson, request, points, mass, anatomy);
          } catch (const quarks::Unnumbered&) {
            return {};
          }
        });
      });
}

void bind_projections(py::module_& module) {
  using quarks::SampledQuarks;
  py::classh<SampledQuarks>(module, "SampledQuarks")
      .def(py::init(
          [](const Meson& meson, const std::vector<Complex>& masses, double depth, int threads) {
            return interruptibly(
                [&] { return std::make_unique<SampledQuarks>(meson, masses, depth, threads); });
          }))
      .def("depth", &SampledQuarks::depth)
      .def("project", [](const SampledQuarks& sampled, const Meson& meson,
                         const std::vector<int>& chosen, int count, int threads) {
        const quarks::Projection found =
            interruptibly([&] { return sampled.project(meson, chosen, count, threads); });
        const auto matrices = [size = py::ssize_t{found.size}](const std::vector<Complex>& own) {
          return Array<Complex>({static_cast<py::ssize_t>(own.size()) / (size * size), size, size},
                                own.data());
        };
        return py::make_tuple(found.importances, matrices(found.images), matrices(found.loops),
                              matrices(found.overlaps));
      });
}

}  // namespace

void bind_quarks(py::module_& parent) {
  py::module_ module = parent.def_submodule("quarks");
  module.def("running_coupling", &running_coupling);
  module.def(
      "over_l_squared",
      [](const std::vector<std::pair<std::shared_ptr<const Kernel>, double>>& terms,
         double cutoff) { return interruptibly([&] { return over_l_squared(terms, cutoff); }); });
  py::classh<Interaction>(module, "Interaction")
      .def("is_renormalised",
           [](const Interaction& own) { return own.renormalisation.has_value(); })
      .def_readonly("entire", &Interaction::entire)
      .def_readonly("range", &Interaction::range);
  module.def("interaction", &interaction_of);
  py::classh<Quark>(module, "Quark")
      .def("poles",
           [](const Quark& quark, int count, double rtol) {
             return values_and_errors([&] { return quark.poles(count, rtol); });
           })
      .def("reach", [](const Quark& quark) {
        return interruptibly([&] { return lightest_mass(quark.rough_poles(infinity)); });
      });
  py::classh<DressedQuark, Quark>(module, "DressedQuark")
      .def("constants",
           [](const DressedQuark& quark, double rtol) {
             return values_and_errors([&] { return quark.constants(rtol); });
           })
      .def("condensate", [](const DressedQuark& quark, double rtol) {
        return values_and_errors([&] { return quark.condensate(rtol); });
      });
  module.def("dressed_quark", [](const InteractionPointer& interaction, double mass) {
    return interruptibly([&] { return std::make_shared<const DressedQuark>(interaction, mass); });
  });
  module.def("pole_quark", &quark_of_poles);
  py::class_<Dressings, Solvable>(module, "Dressings").def(py::init<QuarkPointer>());
  bind_mesons(module);
  bind_projections(module);
}

}  // namespace secondsheet::bindings
