#include "secondsheet/systems/scalars/solve.hpp"

#include <algorithm>
#include <stdexcept>

#include "secondsheet/geometry/pinch.hpp"
#include "secondsheet/geometry/regions.hpp"
#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/solvers/direct/solver.hpp"
#include "secondsheet/solvers/harmonic/solver.hpp"
#include "secondsheet/systems/scalars/born.hpp"
#include "secondsheet/systems/scalars/kinematics.hpp"

namespace secondsheet {
namespace {

constexpr int max_summed_l = 120;

void check(const Model& model, const Request& request, const Point& point) {
  const auto require = [](bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
  };
  require(!model.exchanges.empty() && lightest_exchange(model) >= 0 &&
              !model.propagators[0].empty() && !model.propagators[1].empty(),
          "a model needs an exchange with beta >= 0, and a pole in each propagator");
  require(!model.identical || (model.propagators[0] == model.propagators[1] &&
                               model.partition.value_or(0.5) == 0.5),
          "identical particles need equal propagators and the partition 1/2");
  require(is_finite(point.sqrt_t) && is_finite(point.radius), "sqrt_t and X must be finite");
  require(request.l >= 0 && (request.l % 2 == 0 || !model.identical),
          "l must not be negative, and must be even for identical particles");
  require(request.sheet == 1 || request.sheet == 2, "sheet must be 1 or 2");
  require(request.rtol > 0 && request.rtol < 1, "rtol must lie between 0 and 1");
  require(request.count > 0, "count must be at least 1");
  require(request.angular_nodes == 0 || request.angular_nodes > 1,
          "angular_nodes must be at least 2");
  require(request.l == 0 || (request.observable != Observable::vertex &&
                             request.observable != Observable::off_shell_vertex),
          "the vertex has l = 0 only");
  require(request.time_parity == 0 ||
              (is_homogeneous(request.observable) && model.propagators[0] == model.propagators[1] &&
               model.partition.value_or(0.5) == 0.5),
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

// Refuses the isolated points at which the result itself is singular.
void require_regular(const Model& model, const Kinematics& kinematics, const Request& request) {
  const Complex sqrt_t = kinematics.sqrt_t;
  if (lightest_exchange(model) == 0 && sqrt_t.real() == infinitesimal &&
      sqrt_t.imag() >= threshold(model)) {
    throw Inaccessible(
        "with beta = 0 the propagator cut C1 and the exchange cut C3 pinch on the whole axis from "
        "threshold up; move below threshold or off the axis");
  }
  if (!kinematics.on_shell) return;
  const bool has_born_wave = request.sheet == 2 || request.observable == Observable::partial_wave ||
                             request.observable == Observable::born;
  if (has_born_wave && at_left_hand_branch_point(model, kinematics.on_shell->momentum)) {
    throw Inaccessible(
        "the partial waves diverge at the branch point of the left-hand cut, where the exchange "
        "pole meets the end of the angular integral; move off it");
  }
  if (request.sheet == 2 && modulus(sqrt_t) < 1e-50 &&
      (is_homogeneous(request.observable) || is_off_shell(request.observable))) {
    throw Inaccessible("t = 0 is a branch point of the second sheet; move off it");
  }
}

std::vector<Estimate> solve_wave(const Model& model, const Kinematics& kinematics,
                                 const Request& request, const Point& point) {
  if (request.method == Method::direct) return direct::solve(model, kinematics, request, point);
  return harmonic::solve(model, kinematics, request, point);
}

// The Born term in closed form, and the rest as a sum over l: it has no exchange poles, so the sum
// converges even where they are close.
std::vector<Estimate> sum_waves(const Model& model, const Kinematics& kinematics,
                                const OnShell& on_shell, const Request& request,
                                const Point& point) {
  const std::size_t angles = point.angles.size();
  std::vector<Estimate> sums;
  for (const double c : request.couplings) {
    for (const double cosine : point.angles) {
      const Estimate born = born_amplitude(model, on_shell.momentum, cosine);
      sums.push_back(
          {on_shell.residues * c * born.value, std::abs(on_shell.residues * c) * born.error});
    }
  }
  Request wave = request;
  wave.observable = Observable::rescattering;
  wave.rtol = 0.1 * request.rtol;
  // The sizes of the last two terms, for each coupling.
  std::vector<std::array<double, 2>> recent(request.couplings.size(), {infinity, infinity});
  std::vector<double> tails(request.couplings.size());
  for (wave.l = 0; wave.l <= max_summed_l; wave.l += model.identical ? 2 : 1) {
    const std::vector<Estimate> terms = solve_wave(model, kinematics, wave, point);
    const double multiplicity = 2 * wave.l + 1;
    double least_allowed = infinity;
    bool done = true;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const double size = multiplicity * std::abs(terms[k].value);
      // The rest is a geometric series, with the slower of the last two ratios.
      const double ratio =
          std::max(size / (recent[k][0] + 1e-300), recent[k][0] / (recent[k][1] + 1e-300));
      tails[k] = std::isinf(recent[k][1]) || !(ratio < 0.97)
                     ? 40 * std::max(size, recent[k][0])
                     : 3 * recent[k][0] * ratio * ratio / (1 - ratio);
      recent[k] = {size, recent[k][0]};
      for (std::size_t j = 0; j < angles; ++j) {
        Estimate& sum = sums[k * angles + j];
        const double weight = multiplicity * legendre_p(wave.l, point.angles[j]);
        sum.value += weight * terms[k].value;
        sum.error += std::abs(weight) * terms[k].error;
        const double allowed = allowed_error(request, sum.value);
        if (request.couplings[k] != 0) least_allowed = std::min(least_allowed, allowed);
        done = done && !(tails[k] > std::max(0.3 * allowed, 0.1 * (sum.error - allowed)));
      }
    }
    if (done) break;
    wave.atol = std::isfinite(least_allowed) ? 0.03 * least_allowed / (multiplicity + 4) : 0.0;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) sums[i].error += tails[i / angles];
  return sums;
}

// In part of region IV every path between the two cuts has a falling Re r. The harmonic solver does
// not have to follow one, so it serves all of the region that the paper's conditions allow.
bool within_papers_conditions(const Model& model, const Kinematics& kinematics,
                              const Request& request, const std::vector<Cut>& cuts) {
  if (request.method != Method::harmonic || !kinematics.on_shell || cuts.size() != 2 ||
      cuts[0].mass != 1.0)
    return false;
  const TwoCuts point(kinematics.sqrt_t, lightest_exchange(model));
  return point.b > 1 && point.a > point.c && point.beta > point.critical_beta();
}

std::vector<Estimate> solve_in_quadrant(const Model& model, const Request& request,
                                        const Point& point) {
  const Kinematics kinematics = kinematics_at(model, point.sqrt_t, needs_on_shell(request));
  if (vanishes(model, kinematics, request)) {
    return std::vector<Estimate>(value_count(request, point), {0.0, 0.0});
  }
  require_regular(model, kinematics, request);
  const std::optional<OnShell>& on_shell = kinematics.on_shell;
  if (on_shell && request.observable == Observable::born) {
    const Complex born = born_partial_wave(model, on_shell->momentum, request.l);
    const double error = born_rounding(model, on_shell->momentum, request.l);
    std::vector<Estimate> values;
    values.reserve(request.couplings.size());
    for (const double c : request.couplings) {
      values.push_back({on_shell->residues * c * born, std::abs(on_shell->residues * c) * error});
    }
    return values;
  }
  std::vector<Cut> cuts = cuts_of(model, kinematics);
  if (is_off_shell(request.observable) && lightest_exchange(model) > 0) {
    const std::vector<Cut> more = off_shell_cuts(model, point.radius);
    cuts.insert(cuts.end(), more.begin(), more.end());
  }
  if (!within_papers_conditions(model, kinematics, request, cuts)) require_accessible(cuts);
  if (on_shell && request.observable == Observable::amplitude) {
    return sum_waves(model, kinematics, *on_shell, request, point);
  }
  return solve_wave(model, kinematics, request, point);
}

}  // namespace

std::size_t value_count(const Request& request, const Point& point) {
  if (request.observable == Observable::inverse_eigenvalues) return request.count;
  if (request.observable == Observable::eigenfunction) return point.angles.size();
  const bool has_angles =
      request.observable == Observable::amplitude || is_off_shell(request.observable);
  return request.couplings.size() * (has_angles ? point.angles.size() : 1);
}

std::vector<Estimate> solve(const Model& model, const Request& request, const Point& point) {
  check(model, request, point);
  if (value_count(request, point) == 0) return {};
  // An odd function vanishes on shell, so it has no elastic cut and no other sheet.
  if (is_odd_in_z(request) && request.sheet == 2) {
    Request first = request;
    first.sheet = 1;
    return solve(model, first, point);
  }
  // Results are functions of t, with f(t*) = f(t)*.
  const double a = point.sqrt_t.real();
  const double b = point.sqrt_t.imag();
  const bool mirrored = (a < 0 && b > 0) || (a > 0 && b < 0);
  Point folded{
      {std::abs(a), std::abs(b)}, mirrored ? std::conj(point.radius) : point.radius, point.angles};
  std::vector<Estimate> values = solve_in_quadrant(model, request, folded);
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
