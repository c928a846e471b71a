#include "secondsheet/systems/scalars/solve.hpp"

#include <algorithm>

#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/scalars/amplitude.hpp"

namespace secondsheet {
namespace {

void check(const Model& model, const Request& request, const Point& point) {
  require(!(model.exchanges.empty() && model.kernels.empty() && model.forces.empty()) &&
              lightest_exchange(model) >= 0 && !model.propagators[0].empty() &&
              !model.propagators[1].empty(),
          "a model needs an exchange with beta >= 0, and a pole in each propagator");
  const bool alike =
      model.propagators[0] == model.propagators[1] && model.partition.value_or(0.5) == 0.5;
  require(!model.identical || alike,
          "identical particles need equal propagators and the partition 1/2");
  check_request(request, point);
  require(request.method == Method::harmonic ||
              std::none_of(model.kernels.begin(), model.kernels.end(),
                           [](const Term& term) { return term.crossed; }),
          "a crossed exchange needs the harmonic method; leave out method");
  require(request.l >= 0 && (request.l % 2 == 0 || !model.identical),
          "l must not be negative, and must be even for identical particles");
  require(request.l == 0 || (request.observable != Observable::vertex &&
                             request.observable != Observable::off_shell_vertex),
          "the vertex has l = 0 only");
  require(request.time_parity == 0 || (is_homogeneous(request.observable) && alike),
          "time_parity is a symmetry only for equal masses and propagators, with the partition "
          "1/2; leave it out");
  require(request.time_parity >= 0 || !model.identical,
          "identical particles have no states of time_parity -1; pass identical=False");
}

// The exact zeros, for which no relative tolerance could be met.
bool vanishes(const Model& model, const Kinematics& kinematics, const Request& request) {
  const bool at_threshold = kinematics.sqrt_t == Complex(infinitesimal, threshold(model));
  if (!kinematics.on_shell) {
    // A massless exchange binds infinitely many states at any coupling.
    return request.observable == Observable::inverse_eigenvalues && at_threshold &&
           lightest_exchange(model) == 0;
  }
  if (is_homogeneous(request.observable) || is_off_shell(request.observable)) return false;
  // f_l goes as p^(2l), and the second sheet as 1/τ, which is √t.
  if (request.l > 0 && modulus(kinematics.on_shell->momentum) < 1e-45) return true;
  return request.sheet == 2 &&
         (request.observable == Observable::partial_wave ||
          request.observable == Observable::vertex) &&
         modulus(kinematics.sqrt_t) < 1e-90;
}

std::vector<Estimate> solve_wave(const Model& model, const Kinematics& kinematics,
                                 const Request& request, const Point& point) {
  const Equation equation = equation_of(model, kinematics, request);
  const bool amputated = is_homogeneous(request.observable) ||
                         request.observable == Observable::vertex ||
                         request.observable == Observable::off_shell_vertex;
  const double residues = amputated ? 1.0 : equation.on_shell(equation.externals[0]).residues;
  if (residues == 1) return solve_equation(equation, request, point);
  Request scaled = request;
  scaled.atol /= std::abs(residues);
  std::vector<Estimate> values = solve_equation(equation, scaled, point);
  for (Estimate& estimate : values)
    estimate = {residues * estimate.value, std::abs(residues) * estimate.error};
  return values;
}

std::vector<Estimate> solve_in_quadrant(const Model& model, const Request& request,
                                        const Point& point) {
  Kinematics kinematics = kinematics_at(model, point.sqrt_t, needs_on_shell(request));
  const bool crossed = std::any_of(model.kernels.begin(), model.kernels.end(),
                                   [](const Term& term) { return term.crossed; });
  if (has_free_partition(request) && !model.partition && !crossed) {
    balance_shares(model.propagators, lightest_exchange(model), kinematics);
    if (!model.forces.empty()) {
      std::vector<Channel> own{{model.propagators, kinematics}};
      model.forces.suit_shares(own);
      kinematics = own[0].kinematics;
    }
  }
  if (vanishes(model, kinematics, request)) {
    return std::vector<Estimate>(value_count(request, point), {0.0, 0.0});
  }
  if (request.observable != Observable::amplitude)
    return solve_wave(model, kinematics, request, point);
  Model exchanges = model;
  exchanges.forces.separables.clear();
  const auto past_exchange = [&](Request wave) {
    if (!has_separable(model, wave.l, wave.l)) return solve_wave(model, kinematics, wave, point);
    wave.observable = Observable::partial_wave;
    std::vector<Estimate> values = solve_wave(model, kinematics, wave, point);
    wave.observable = Observable::born;
    const std::vector<Estimate> born = solve_wave(exchanges, kinematics, wave, point);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = {values[k].value - born[k].value, values[k].error + born[k].error};
    return values;
  };
  return sum_waves(model, equation_of(exchanges, kinematics, request), request, point,
                   past_exchange);
}

}  // namespace

std::size_t value_count(const Request& request, const Point& point) {
  if (request.observable == Observable::inverse_eigenvalues)
    return request.copies() * request.count;
  if (request.observable == Observable::eigenfunction) return point.angles.size();
  const bool has_angles =
      request.observable == Observable::amplitude || is_off_shell(request.observable);
  return request.copies() * request.couplings.size() * (has_angles ? point.angles.size() : 1);
}

std::vector<Estimate> solve(const Model& model, const Request& request, const Point& point) {
  check(model, request, point);
  if (value_count(request, point) == 0) return {};
  // An odd function vanishes on shell, so it has no elastic cut and no other sheet.
  if (request.time_parity < 0 && request.sheet == 2) {
    Request first = request;
    first.sheet = 1;
    return solve(model, first, point);
  }
  return in_any_quadrant(
      point, [&](const Point& folded) { return solve_in_quadrant(model, request, folded); });
}

}  // namespace secondsheet
