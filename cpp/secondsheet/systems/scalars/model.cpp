#include "secondsheet/systems/scalars/model.hpp"

#include <algorithm>

#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/solvers/solver.hpp"

namespace secondsheet {
namespace {

std::vector<Term> terms_of(const Model& model) {
  std::vector<Term> terms;
  terms.reserve(model.exchanges.size() + model.kernels.size());
  for (const Exchange& exchange : model.exchanges) {
    terms.push_back({std::make_shared<Yukawa>(exchange.beta), exchange.strength});
  }
  terms.insert(terms.end(), model.kernels.begin(), model.kernels.end());
  return terms;
}

Outline outline_of(const Model& model) {
  Outline outline;
  for (const Term& term : terms_of(model)) outline.include(term.kernel->outline());
  for (const forces::DerivativeExchange& exchange : model.forces.exchanges)
    outline.include(exchange.kernel->outline());
  return outline;
}

}  // namespace

double threshold(const Model& model) { return threshold(model.propagators); }

double lightest_exchange(const Model& model) {
  double beta = model.forces.lightest();
  for (const Exchange& exchange : model.exchanges) beta = std::min(beta, exchange.beta);
  for (const Term& term : model.kernels) beta = std::min(beta, term.kernel->outline().lightest());
  return beta;
}

int max_multiplicity(const Model& model, int count) {
  return max_multiplicity(outline_of(model), count);
}

Kinematics kinematics_at(const Model& model, Complex sqrt_t, bool on_shell) {
  require(!on_shell || lightest_exchange(model) != 0,
          "beta = 0 has no on-shell amplitude or second sheet, which diverge in the infrared; use "
          "first-sheet eigenvalues, or beta > 0");
  Kinematics kinematics = kinematics_at(model.propagators, model.partition, sqrt_t, on_shell);
  for (const Term& term : model.kernels) {
    if (!term.crossed) continue;
    require(model.partition.value_or(0.5) == 0.5, "a crossed exchange needs the partition 1/2");
    const Complex half = kinematics.sqrt_t;
    if (std::optional<OnShell>& state = kinematics.on_shell; state && !kinematics.even) {
      if (kinematics.share[0] != half) state->time = kinematics.share[0] - half;
      if (!(2 * std::abs(state->time.imag()) < term.kernel->outline().lightest())) {
        throw Inaccessible(
            "the crossed exchange can go on shell at this energy, as |m₁² - m₂²|/M exceeds its "
            "mass; move to a higher energy, or ask for first-sheet eigenvalues");
      }
    }
    kinematics.share = {half, half};
  }
  return kinematics;
}

std::vector<Cut> cuts_of(const Model& model, const Kinematics& kinematics) {
  return Equation{{{model.propagators, kinematics}}, {}, {}}.cuts(0, outline_of(model),
                                                                  std::nullopt);
}

std::vector<Cut> off_shell_cuts(const Model& model, Complex radius) {
  std::vector<Cut> cuts;
  add_exchange_cuts(outline_of(model).masses, radius, false, cuts);
  return cuts;
}

bool is_even_in_z(const Model& model, const Kinematics& kinematics, const Request& request) {
  return kinematics.even &&
         (model.identical || request.time_parity > 0 || !is_homogeneous(request.observable));
}

void put_kernel(const Model& model, Equation& equation) {
  model.forces.put(terms_of(model), nullptr, equation);
}

Equation equation_of(const Model& model, const Kinematics& kinematics, const Request& request) {
  const int parity = request.time_parity < 0                    ? -1
                     : is_even_in_z(model, kinematics, request) ? 1
                                                                : 0;
  Equation equation{{}, {{request.l, parity}}, terms_of(model)};
  equation.channels.push_back({model.propagators, kinematics});
  if (kinematics.on_shell) equation.externals.push_back({0, {1.0}, request.sheet == 2});
  equation.fills = model.fills.get();
  if (model.forces.empty()) return equation;
  put_kernel(model, equation);
  // A vertex tends to a constant, so less of it is lost at large momenta.
  const bool vertex = request.observable == Observable::vertex ||
                      request.observable == Observable::off_shell_vertex;
  if (vertex && !equation.derivatives.empty()) equation.falloff = 2;
  return equation;
}

}  // namespace secondsheet
