#include "secondsheet/systems/three_bosons/solve.hpp"

#include <algorithm>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/numerics/conjugates.hpp"
#include "secondsheet/numerics/convergence.hpp"
#include "secondsheet/numerics/resolvent.hpp"
#include "secondsheet/numerics/ritz.hpp"
#include "secondsheet/solvers/solver.hpp"
#include "secondsheet/systems/three_bosons/faddeev.hpp"

namespace secondsheet::three_bosons {
namespace {

constexpr double max_mass = 3.3;
constexpr double max_modulus = 60;
constexpr double max_turn = pi / 3 + 1e-9;  // of M - 3, into the second sheet
constexpr double max_depth = 36;
constexpr int max_harmonics = 140;

void reach(bool condition, const char* message) {
  if (!condition) throw Inaccessible(message);
}

Energy energy_at(const Pair& pair, const Request& request, Complex sqrt_t, bool on_shell) {
  const bool continued = request.sheet == 2 && !pair.dimer;
  // Otherwise this is the mirror image of the point that was asked for.
  const double height = (continued ? -2 : 2) * sqrt_t.real();
  Energy energy{{2 * sqrt_t.imag(), height}, {2 * sqrt_t.imag() - 3, height}, continued, pi / 4};
  // The amplitude moves as the root of the distance from threshold, even one that is rounding.
  if (pair.dimer && std::abs(energy.excess.real() + pair.dimer->binding) < 4 * epsilon)
    energy.excess.real(-pair.dimer->binding);
  const double mass = energy.mass.real();
  reach(mass <= max_mass && modulus(energy.mass) <= max_modulus,
        "three bosons are solved up to Re M = 3.3 and |M| = 60; move to a lower energy");
  reach(mass < 2 || std::abs(height) < 1,
        "past Re M = 2, three bosons are solved up to |Im M| = 1; move nearer to the axis");
  reach(energy.excess != 0.0 || pair.inverse_length != 0,
        "for an infinite a there are infinitely many trimers at M = 3; move off it");
  if (continued) {
    const double turn = -std::arg(energy.excess);
    reach(mass >= 3 && turn <= max_turn,
          "the second sheet of three particles is reached only for M - 3 within 60° of the real "
          "axis, past 3; move nearer to that");
    energy.angle += 0.5 * turn;
  }
  const double threshold = pair.dimer ? 3 - pair.dimer->binding : 3;
  if (height == 0 && mass <= threshold) energy.angle = 0;
  if (pair.dimer) {
    const double room = pair.dimer->binding * (1 + 1e-9) + 8 * epsilon;
    reach(0.5 * mass < pair.dimer->mass + 0.45,
          "the dimer is so light that the particle exchanged between two of them nears its mass "
          "shell; stay below M = 2 m_d + 0.9");
    reach(!on_shell || modulus(energy.mass - threshold) <= room,
          "a particle and the dimer are put on shell only as far from their threshold as the "
          "break-up at M = 3 is; move nearer to M = 1 + m_d");
    if (on_shell && energy.angle > 0) energy.angle = pi / 6;
  }
  if (request.contour) {
    const double angle = std::abs(
        std::arg(request.contour->segments.empty() ? 1.0 : request.contour->segments[0].end));
    require(std::abs(angle - energy.angle) < 0.35,
            "for three bosons, contour must leave the origin within 20° of the solver's own angle");
    energy.angle = angle;
  }
  return energy;
}

using Readings = std::vector<Reading>;

Readings eigenvalues(const Faddeev& faddeev, const Request& request, double tolerance) {
  const Ranking ranking{1, request.ranking.floor};
  Readings readings;
  for (const RitzPair& pair : dominant_eigenpairs(faddeev.action(), faddeev.size(), request.count,
                                                  std::min(tolerance, 1e-6), 1, 0, ranking)) {
    if (pair.value.real() < ranking.floor) {
      readings.push_back({2 / ranking.floor, 0, 0, 0.0});
    } else {
      readings.push_back({1.0 / pair.value, 4 * pair.residual / std::norm(pair.value)});
    }
  }
  return readings;
}

Readings amplitude(const Faddeev& faddeev, double factor, double tolerance) {
  const SplitArray source = faddeev.source();
  const Resolvent resolvent = solve_shifted(faddeev.action(), source, {1.0}, tolerance);
  const Resolvent::Solution& solution = resolvent.solutions[0];
  const Complex value = factor * faddeev.at_last(combine(resolvent.basis, solution.coefficients));
  const double enhancement = std::max(1.0, solution.length / length(source));
  const double scale = factor * solution.length * enhancement / faddeev.last_scale();
  return {{value, scale * solution.residual / solution.length, 0, scale}};
}

// With ∫ d⁴k/(2π)⁴ Γ G Γ = 1. The mirror image of the mass has the other sign of z.
Readings eigenfunction(const Faddeev& faddeev, const Request& request, const Point& point,
                       double direction, double tolerance) {
  constexpr double typical_radius = 0.5;
  const RitzPair pair = dominant_eigenpairs(faddeev.action(), faddeev.size(), request.count,
                                            std::min(tolerance, 1e-6), 1, 0, {1})
                            .back();
  Complex factor = 4 * pi / (std::sqrt(faddeev.norm(pair.vector)) * pair.value);
  const Complex typical = factor * faddeev.image_at(pair.vector, typical_radius, {0.0})[0];
  // That is real or imaginary at a real mass.
  if (typical.real() + typical.imag() < 0) factor = -factor;
  const double noise = 4 * pair.residual / (pair.gap + 1e-300) + 100 * epsilon;
  Readings readings;
  for (std::size_t first = 0, last = 0; first < point.angles.size(); first = last) {
    const double radius = point.radii.empty() ? point.radius.real() : point.radii[first];
    std::vector<double> cosines;
    for (; last < point.angles.size() && (point.radii.empty() || point.radii[last] == radius);
         ++last)
      cosines.push_back(direction * point.angles[last]);
    for (const Complex value : faddeev.image_at(pair.vector, radius, cosines)) {
      const double scale =
          std::max(modulus(factor * value), modulus(typical) / (1 + radius * radius));
      readings.push_back({factor * value, noise * scale, 0, scale});
    }
  }
  return readings;
}

std::vector<Estimate> solve_in_quadrant(const Pair& pair, const Request& request,
                                        const Point& point) {
  const Complex sqrt_t = point.sqrt_t;
  const bool scatters = !is_homogeneous(request.observable);
  const bool function = request.observable == Observable::eigenfunction;
  const bool on_shell = pair.dimer && (scatters || request.sheet == 2);
  const Energy energy = energy_at(pair, request, sqrt_t, on_shell);
  std::optional<ShellNode> external;
  double factor = 0;
  Complex born = 0;
  if (on_shell && pair.dimer) {
    external = external_node(*pair.dimer, energy);
    factor = 16 * pi * pi * pair.dimer->residue;
    if (request.sheet == 2)
      external->weight = -imaginary_unit * factor * external->momentum / (4 * pi * energy.mass);
    born = factor * exchange(*external, *external);
    reach(is_finite(born), "the amplitude diverges where its left-hand cut starts; move off it");
    if (request.observable == Observable::born)
      return {{std::conj(born), 100 * epsilon * modulus(born)}};
  }
  // The harmonics fall more slowly far out on the spacelike axis.
  const double decay = std::min(1.2, 3 / (1 + 0.5 * std::abs(energy.mass.imag())));
  const double first_depth =
      std::clamp(-std::log(request.rtol) + (scatters || function ? 2 : 0), 5.0, max_depth - 3);
  const auto harmonics_at = [&](Resolution resolution) {
    int harmonics = std::min(static_cast<int>(first_depth / decay) + 1, 3 * max_harmonics / 4);
    for (int turn = 0; turn < resolution.turn; ++turn) harmonics += 2 + harmonics / 4;
    return harmonics;
  };
  const double margin = scatters ? 5 : 3 + 1.7 * std::min(request.count, 12);
  const bool real = energy.angle == 0 || sqrt_t.imag() == 0;
  const auto solve_at = [&](Resolution resolution) {
    const double depth = resolution.depth;
    std::vector<ShellNode> nodes = shell_nodes(pair, energy, depth);
    if (external) nodes.push_back(*external);
    const Faddeev faddeev(pair, energy.mass, std::move(nodes),
                          {depth, harmonics_at(resolution), margin});
    const double tolerance = std::max(std::exp(-depth - 2), 4 * epsilon);
    Readings readings =
        function   ? eigenfunction(faddeev, request, point, energy.continued ? 1 : -1, tolerance)
        : scatters ? amplitude(faddeev, factor, tolerance)
                   : eigenvalues(faddeev, request, tolerance);
    if (request.observable == Observable::rescattering) readings[0].value -= born;
    for (Reading& reading : readings) {
      if (!energy.continued) reading.value = std::conj(reading.value);
    }
    if (real && !scatters && !function) order_conjugates(readings);
    return readings;
  };
  const auto affords = [&](Resolution resolution) {
    return resolution.depth <= max_depth && harmonics_at(resolution) <= max_harmonics;
  };
  std::vector<Estimate> values = converge(
      {request.rtol, request.atol}, {first_depth, affords, !scatters && !function, 3, 0}, solve_at);
  for (auto& [value, error] : values) {
    if (real && std::abs(value.imag()) < error) value.imag(0);
  }
  return values;
}

}  // namespace

std::size_t value_count(const Request& request, const Point& point) {
  if (request.observable == Observable::eigenfunction) return point.angles.size();
  return request.observable == Observable::inverse_eigenvalues ? request.count : 1;
}

std::vector<Estimate> solve(const Pair& pair, const Request& request, const Point& point) {
  check_request(request, point);
  const Observable observable = request.observable;
  const bool scatters = observable == Observable::partial_wave || observable == Observable::born ||
                        observable == Observable::rescattering;
  require(scatters || is_homogeneous(observable),
          "three bosons have eigenvalues, eigenfunctions and one partial wave only");
  require(point.radius.imag() == 0, "the amplitude of three bosons needs real X >= 0");
  if (value_count(request, point) == 0) return {};
  require(!scatters || (pair.dimer && request.couplings == std::vector{1.0}),
          "without a dimer there is no particle-dimer scattering; take a > pi/2");
  require(request.method == Method::harmonic && request.radial_nodes + request.angular_nodes == 0,
          "three bosons take no method or numbers of nodes; give rtol alone");
  return in_any_quadrant(
      point, [&](const Point& folded) { return solve_in_quadrant(pair, request, folded); });
}

}  // namespace secondsheet::three_bosons
