#include "secondsheet/solvers/solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/solvers/direct/solver.hpp"
#include "secondsheet/solvers/harmonic/solver.hpp"
#include "secondsheet/solvers/separable.hpp"

namespace secondsheet {
namespace {

// Refuses the isolated points at which the result itself is singular.
void require_regular(const Equation& equation, const Outline& outline, const Request& request) {
  for (const Channel& channel : equation.channels) {
    const Complex sqrt_t = channel.kinematics.sqrt_t;
    if (outline.lightest() == 0 && sqrt_t.real() == infinitesimal &&
        sqrt_t.imag() >= threshold(channel.propagators)) {
      throw Inaccessible(
          "with beta = 0 the propagator cut C1 and the exchange cut C3 pinch on the whole axis "
          "from "
          "threshold up; move below threshold or off the axis");
    }
  }
  const bool crossed = std::any_of(equation.externals.begin(), equation.externals.end(),
                                   [](const External& external) { return external.crossed; });
  const bool has_born_wave = crossed || request.observable == Observable::partial_wave ||
                             request.observable == Observable::born;
  for (const External& external : equation.externals) {
    const Complex momentum = equation.on_shell(external).momentum;
    const auto is_here = [momentum](Complex mass) {
      return modulus(1.0 + 4.0 * momentum * momentum / (mass * mass)) < 16 * epsilon;
    };
    if (has_born_wave && std::any_of(outline.masses.begin(), outline.masses.end(), is_here)) {
      throw Inaccessible(
          "the partial waves diverge at the branch point of the left-hand cut, where the exchange "
          "pole meets the end of the angular integral; move off it");
    }
  }
  if (crossed && modulus(equation.channels[0].kinematics.sqrt_t) < 1e-50 &&
      (is_homogeneous(request.observable) || is_off_shell(request.observable))) {
    throw Inaccessible("t = 0 is a branch point of the second sheet; move off it");
  }
}

std::vector<Estimate> born_terms(const Equation& equation, const Request& request) {
  std::vector<Estimate> matrix;
  for (const External& out : equation.externals) {
    for (const External& in : equation.externals) matrix.push_back(equation.born(out, in));
  }
  std::vector<Estimate> values;
  values.reserve(request.couplings.size() * matrix.size());
  for (const double c : request.couplings) {
    for (const Estimate& entry : matrix)
      values.push_back({c * entry.value, std::abs(c) * entry.error});
  }
  return values;
}

std::vector<Estimate> solve_as_given(const Equation& equation, const Request& request,
                                     const Point& point) {
  const Outline outline = equation.outline();
  require_regular(equation, outline, request);
  if (request.observable == Observable::born) return born_terms(equation, request);
  const auto solve = request.method == Method::direct ? direct::solve : harmonic::solve;
  std::vector<Estimate> values = solve(equation, outline, request, point);
  // A largest eigenvalue that changes by its own size is an artefact of the grid. Then nothing says
  // how far the true ones are, although 1/λ and its change are both small.
  if (request.observable == Observable::inverse_eigenvalues &&
      values[0].error > 0.5 * modulus(values[0].value)) {
    for (Estimate& estimate : values) estimate.error = infinity;
  }
  return values;
}

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void check_request(const Request& request, const Point& point) {
  require(is_finite(point.sqrt_t) && is_finite(point.radius), "sqrt_t and X must be finite");
  require(point.radii.empty() ||
              (request.method == Method::harmonic && point.radii.size() == point.angles.size() &&
               std::is_sorted(point.radii.begin(), point.radii.end()) && point.radii[0] >= 0 &&
               point.radii.back() == point.radius),
          "radii need the harmonic method, and must rise to radius, with one for each angle");
  require(request.sheet == 1 || request.sheet == 2, "sheet must be 1 or 2");
  require(request.rtol > 0 && request.rtol < 1, "rtol must lie between 0 and 1");
  require(request.count > 0, "count must be at least 1");
  require(request.angular_nodes == 0 || request.angular_nodes > 1,
          "angular_nodes must be at least 2");
  const bool waves =
      request.observable == Observable::partial_wave && request.couplings.size() == 1;
  require(request.variations.empty() ||
              (request.sheet == 1 && request.method == Method::harmonic &&
               (waves || request.observable == Observable::inverse_eigenvalues)),
          "variations need the harmonic method, and first-sheet eigenvalues or partial waves");
}

std::vector<Estimate> solve_equation(const Equation& equation, const Request& request,
                                     const Point& point) {
  require(
      request.method == Method::harmonic ||
          (equation.derivatives.empty() && equation.separables.empty() && !equation.terms.empty()),
      "method=\"direct\" does not serve derivative couplings or separable terms; leave it out");
  if (equation.separables.empty() && equation.has_exchange())
    return solve_as_given(equation, request, point);
  return solve_with_separables(equation, request, [&](const Equation& own, const Request& asked) {
    return solve_as_given(own, asked, point);
  });
}

std::vector<Estimate> in_any_quadrant(
    const Point& point, const std::function<std::vector<Estimate>(const Point&)>& solve) {
  const double a = point.sqrt_t.real();
  const double b = point.sqrt_t.imag();
  const bool mirrored = (a < 0 && b > 0) || (a > 0 && b < 0);
  Point folded{{std::abs(a), std::abs(b)},
               mirrored ? std::conj(point.radius) : point.radius,
               point.angles,
               point.radii};
  std::vector<Estimate> values = solve(folded);
  for (Estimate& estimate : values) {
    // Drop what the infinitesimal of t + i0 left behind.
    if (std::abs(estimate.value.imag()) < 1e-40 * std::abs(estimate.value.real()))
      estimate.value.imag(0);
    // The squares behind the error estimate underflow here.
    if (modulus(estimate.value) < 1e-150) estimate.error += std::abs(estimate.value);
    if (mirrored) estimate.value = std::conj(estimate.value);
    if (!is_finite(estimate.value) || std::isnan(estimate.error)) estimate.error = infinity;
  }
  return values;
}

}  // namespace secondsheet
