#include "bindings/bindings.hpp"
#include "secondsheet/kernels/kernel.hpp"
#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/channels/channels.hpp"
#include "secondsheet/systems/fermions/wave.hpp"
#include "secondsheet/systems/scalars/solve.hpp"
#include "secondsheet/systems/three_bosons/solve.hpp"

namespace secondsheet::bindings {
namespace {

using KernelPointer = std::shared_ptr<const Kernel>;

Point in_unit(double unit, Point point) {
  point.sqrt_t *= unit;
  return point;
}

class Scalars : public Solvable {
 public:
  using Poles = std::vector<std::pair<Complex, Complex>>;

  Scalars(const std::vector<std::pair<KernelPointer, double>>& terms,
          const std::array<Poles, 2>& propagators, bool identical, std::optional<double> partition,
          const std::vector<int>& crossed, forces::Forces more)
      : model_{{}, {}, identical, partition, {}, std::make_shared<Cache>(), std::move(more)} {
    for (const auto& [kernel, strength] : terms) model_.kernels.push_back({kernel, strength});
    for (const int term : crossed) model_.kernels.at(term).crossed = true;
    for (int particle = 0; particle < 2; ++particle) {
      for (const auto& [mass, residue] : propagators[particle])
        model_.propagators[particle].push_back({mass, residue});
    }
  }

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override {
    return secondsheet::value_count(request, point);
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override {
    return secondsheet::solve(model_, request, point);
  }

  void put_kernel(Equation& equation) const override { secondsheet::put_kernel(model_, equation); }

  [[nodiscard]] std::vector<std::tuple<std::string, Complex, Complex>> cuts(Complex sqrt_t,
                                                                            bool on_shell) const {
    std::vector<std::tuple<std::string, Complex, Complex>> listed;
    for (const Cut& cut : cuts_of(model_, kinematics_at(model_, sqrt_t, on_shell))) {
      listed.emplace_back(cut.name, cut.centre, cut.mass);
    }
    return listed;
  }

 private:
  Model model_;
};

using SpinTerms = std::vector<std::tuple<KernelPointer, double, int>>;

std::vector<fermions::SpinTerm> spin_terms(const SpinTerms& rows) {
  std::vector<fermions::SpinTerm> terms;
  terms.reserve(rows.size());
  for (const auto& [kernel, strength, coupling] : rows)
    terms.push_back({kernel, strength, static_cast<fermions::Coupling>(coupling)});
  return terms;
}

// An even `two_j` is a fermion and an antifermion, and `label` their parity. An odd one is a
// fermion and a scalar, and `label` their l.
fermions::Wave spin_wave(int two_j, int label, int conjugation, const SpinTerms& terms,
                         std::array<double, 2> masses, std::optional<double> partition,
                         forces::Forces more) {
  return {two_j % 2 == 0 ? fermions::pair_algebra(two_j / 2, label)
                         : fermions::spinor_algebra(two_j, label),
          conjugation,
          spin_terms(terms),
          masses,
          partition,
          std::move(more)};
}

using channels::CoupledChannels;

// One sheet and some entries of coupled channels, with √t in a `unit` of its own.
class Selected : public Solvable {
 public:
  Selected(CoupledChannels all, channels::Selection selection, double unit)
      : all_(std::move(all)), selection_(std::move(selection)), unit_(unit) {}

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override {
    return (request.observable == Observable::eigenfunction ? all_.structures() : 1) *
           CoupledChannels::value_count(selection_, request, point);
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override {
    return all_.solve(selection_, request, in_unit(unit_, point));
  }

  void put_kernel(Equation& equation) const override { all_.put_kernel(equation); }

 private:
  CoupledChannels all_;
  channels::Selection selection_;
  double unit_;
};

// `spinor` is twice the J, and the l, of a fermion and a scalar.
CoupledChannels channels_of(
    std::vector<std::array<double, 2>> masses,
    const std::vector<std::tuple<KernelPointer, double, std::vector<double>>>& rows,
    forces::Forces more, std::optional<std::array<int, 2>> spinor) {
  std::vector<Term> terms;
  terms.reserve(rows.size());
  for (const auto& [kernel, strength, matrix] : rows) terms.push_back({kernel, strength, matrix});
  return {
      std::move(masses), std::move(terms), std::move(more),
      spinor ? std::optional(fermions::spinor_algebra((*spinor)[0], (*spinor)[1])) : std::nullopt};
}

// With √t in a `unit` of its own.
class ThreeBosons : public Solvable {
 public:
  ThreeBosons(double inverse_a, double unit) : pair(inverse_a), unit_(unit) {}

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override {
    return three_bosons::value_count(request, point);
  }
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override {
    return three_bosons::solve(pair, request, in_unit(unit_, point));
  }

  three_bosons::Pair pair;

 private:
  double unit_;
};

}  // namespace

void bind_systems(py::module_& parent) {
  py::module_ module = parent.def_submodule("systems");
  py::class_<forces::Forces>(module, "Forces")
      .def(py::init<>())
      .def("add_exchange",
           [](forces::Forces& all, KernelPointer kernel, double strength,
              std::vector<double> matrix, bool pseudovector, double kappa, double longitudinal) {
             all.exchanges.push_back({std::move(kernel), strength, std::move(matrix), pseudovector,
                                      kappa, longitudinal});
           })
      .def("add_separable", [](forces::Forces& all, double cutoff, double strength, int l,
                               std::vector<double> weights, std::optional<double> bare_mass) {
        all.separables.push_back({cutoff, strength, l, std::move(weights), bare_mass});
      });
  py::class_<Scalars, Solvable>(module, "Scalars")
      .def(py::init<const std::vector<std::pair<KernelPointer, double>>&,
                    const std::array<Scalars::Poles, 2>&, bool, std::optional<double>,
                    const std::vector<int>&, forces::Forces>())
      .def("cuts", &Scalars::cuts);
  py::class_<ThreeBosons, Solvable>(module, "ThreeBosons")
      .def(py::init<double, double>())
      .def("dimer_binding",
           [](const ThreeBosons& own) { return own.pair.dimer ? own.pair.dimer->binding : 0.0; });
  [[maybe_unused]] const py::class_<Selected, Solvable> selected(module, "Selected");
  py::class_<CoupledChannels>(module, "CoupledChannels")
      .def(py::init(&channels_of))
      .def("select", [](const CoupledChannels& all, std::vector<int> crossed,
                        std::vector<int> wanted, double unit) {
        return Selected(all, {std::move(crossed), std::move(wanted)}, unit);
      });
  py::class_<fermions::Wave, Solvable>(module, "SpinWave")
      .def(py::init(&spin_wave))
      .def("critical_coupling", &fermions::Wave::critical_coupling)
      .def("structures",
           [](const fermions::Wave& own) {
             std::vector<std::pair<std::string, int>> listed;
             for (const auto& structure : own.algebra().structures)
               listed.emplace_back(structure.name, structure.l);
             return listed;
           })
      .def("states", [](const fermions::Wave& own) {
        std::vector<std::pair<int, int>> listed;
        for (const auto& state : own.algebra().states) listed.emplace_back(state.two_spin, state.l);
        return listed;
      });
}

}  // namespace secondsheet::bindings
