#include "secondsheet/systems/fermions/wave.hpp"

#include <algorithm>

#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/fermions/spinors.hpp"

namespace secondsheet::fermions {

Wave::Wave(DiracAlgebra algebra, int conjugation, const std::vector<SpinTerm>& terms,
           std::array<double, 2> masses, std::optional<double> partition, forces::Forces forces)
    : algebra_(std::move(algebra)),
      propagators_{Propagator{{masses[0]}}, Propagator{{masses[1]}}},
      partition_(partition),
      forces_(std::move(forces)) {
  require(masses[0] > 0 && masses[1] > 0, "a wave needs positive masses");
  require(conjugation == 0 || (masses[0] == masses[1] && !partition && algebra_.sides.size() == 2),
          "charge conjugation needs two fermions of equal mass, with the automatic partition");
  std::vector<SpinState>& states = algebra_.states;
  const auto is_other = [conjugation](const SpinState& state) {
    return state.conjugation * conjugation < 0;
  };
  states.erase(std::remove_if(states.begin(), states.end(), is_other), states.end());
  for (const DiracStructure& structure : algebra_.structures) {
    structures_.push_back({structure.l, conjugation * structure.conjugation});
  }
  for (const SpinTerm& given : terms) {
    require(given.coupling == Coupling::scalar || algebra_.sides.size() == 2,
            "a scalar particle takes only a scalar coupling");
    Term& term = terms_.emplace_back(Term{given.kernel, given.strength});
    for (std::size_t a = 0; given.coupling != Coupling::scalar && a < structures_.size(); ++a) {
      term.structures.push_back(algebra_.structures[a].couplings[static_cast<int>(given.coupling)]);
    }
  }
  ultraviolet_ = Ultraviolet(structures_, terms_, numerator_of(algebra_, {{propagators_, {}}}));
}

Equation Wave::equation_at(const Request& request, Complex sqrt_t) const {
  const bool on_shell = needs_on_shell(request) && !algebra_.states.empty();
  const double lightest =
      std::min(Equation{{}, {}, terms_}.outline().lightest(), forces_.lightest());
  Equation equation{
      {{propagators_, kinematics_at(propagators_, partition_, sqrt_t, on_shell)}}, structures_, {}};
  if (has_free_partition(request) && !partition_) {
    balance_shares(propagators_, lightest, equation.channels[0].kinematics);
    forces_.suit_shares(equation.channels);
  }
  equation.numerator = numerator_of(algebra_, equation.channels);
  equation.fills = fills_.get();
  put_kernel(equation);
  if (!on_shell) return equation;
  require(lightest > 0,
          "beta = 0 has no on-shell amplitude or second sheet, which diverge in the infrared; use "
          "first-sheet eigenvalues, or beta > 0");
  for (const SpinState& state : algebra_.states) {
    // At threshold only an s wave scatters.
    if (state.l > 0 && modulus(equation.on_shell({}).momentum) < 1e-45) continue;
    equation.externals.push_back({0, spinor_of(algebra_, state, equation, 0), request.sheet == 2});
  }
  return equation;
}

std::size_t Wave::value_count(const Request& request, const Point& point) const {
  if (request.observable == Observable::inverse_eigenvalues)
    return request.copies() * request.count;
  if (request.observable == Observable::eigenfunction)
    return point.angles.size() * structures_.size();
  return request.copies() * request.couplings.size() * algebra_.states.size() *
         algebra_.states.size();
}

std::vector<Estimate> Wave::scatter(Equation equation, const Request& request,
                                    const Point& point) const {
  for (const double c : request.couplings) {
    if (request.observable != Observable::born)
      equation.falloff = std::min(equation.falloff, ultraviolet_.falloff(c));
  }
  const std::size_t states = algebra_.states.size();
  // On the first sheet, a state needs no solve for any other.
  const auto wanted = static_cast<std::size_t>(request.only_state);
  const bool alone = request.sheet == 1 && wanted < equation.externals.size();
  if (alone) equation.externals = {equation.externals[wanted]};
  if (equation.externals.size() == states) return solve_equation(equation, request, point);
  std::vector<Estimate> values(value_count(request, point), {0.0, 0.0});
  if (equation.externals.empty()) return values;
  const std::vector<Estimate> own = solve_equation(equation, request, point);
  for (std::size_t k = 0; k < own.size(); ++k)
    values[k * states * states + (alone ? wanted * (states + 1) : 0)] = own[k];
  return values;
}

// How slowly a state falls depends on its own eigenvalue, which a rough solve finds first.
std::vector<Estimate> Wave::bind(Equation equation, const Request& request,
                                 const Point& point) const {
  const double fastest = std::min(equation.falloff, ultraviolet_.falloff(0));
  equation.falloff = fastest;
  if (ultraviolet_.is_compact()) {
    return solve_equation(equation, request, point);
  }
  const int sign = request.ranking.direction < 0 ? -1 : 1;
  const double edge = ultraviolet_.edge(sign);
  // Far from the critical coupling, all states above the floor fall alike.
  const double floor = request.ranking.floor;
  if (floor > edge && ultraviolet_.falloff(sign / floor) == ultraviolet_.falloff(0)) {
    return solve_equation(equation, request, point);
  }
  Request rough = request;
  rough.observable = Observable::inverse_eigenvalues;
  rough.rtol = 0.02;
  rough.held = nullptr;
  rough.variations.clear();
  rough.ranking.floor = std::max(floor, edge);
  equation.falloff = 1;
  const std::vector<Estimate> found = solve_equation(equation, rough, point);
  equation.falloff = fastest;
  for (const Estimate& estimate : found) {
    const double rank = request.ranking.of(1.0 / estimate.value);
    if (rank >= rough.ranking.floor) {
      equation.falloff = std::min(equation.falloff, ultraviolet_.falloff(sign / rank));
    } else if (floor < edge) {
      throw Inaccessible(ultraviolet_.refusal(sign, "no such state is bound at a weaker one"));
    }
  }
  return solve_equation(equation, request, point);
}

std::vector<Estimate> Wave::solve(const Request& request, const Point& point) const {
  check_request(request, point);
  require(request.method == Method::harmonic,
          "method=\"direct\" does not serve particles with spin; leave it out");
  const Observable observable = request.observable;
  const bool scatters = observable == Observable::partial_wave || observable == Observable::born ||
                        observable == Observable::rescattering;
  require(scatters || is_homogeneous(observable),
          "particles with spin have eigenvalues, eigenfunctions and partial waves only");
  if (value_count(request, point) == 0) return {};
  return in_any_quadrant(point, [&](const Point& folded) {
    Equation equation = equation_at(request, folded.sqrt_t);
    if (scatters) return scatter(std::move(equation), request, folded);
    std::vector<Estimate> values = bind(std::move(equation), request, folded);
    if (observable == Observable::inverse_eigenvalues) return values;
    const bool mirrored = point.sqrt_t.real() * point.sqrt_t.imag() < 0;
    std::vector<Estimate> by_angle;
    by_angle.reserve(values.size());
    for (std::size_t k = 0; k < folded.angles.size(); ++k) {
      for (std::size_t a = 0; a < structures_.size(); ++a) {
        by_angle.push_back(values[a * folded.angles.size() + k]);
        if (mirrored) by_angle.back().value *= mirror_sign(algebra_, a);
      }
    }
    return by_angle;
  });
}

}  // namespace secondsheet::fermions
