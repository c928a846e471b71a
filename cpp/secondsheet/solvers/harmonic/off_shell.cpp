#include "secondsheet/solvers/harmonic/off_shell.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/ritz.hpp"
#include "secondsheet/solvers/harmonic/eigenvalues.hpp"
#include "secondsheet/solvers/harmonic/on_shell.hpp"
#include "secondsheet/solvers/harmonic/radial_samples.hpp"

namespace secondsheet::harmonic {
namespace {

// Appends driving + factor · (KG₀Ψ)(X, Z) for each structure of a channel and each Z, for an
// amplitude of relative error `error`. `row` is that of the point's own radius.
template <class Driving>
void add_off_shell(const Problem& problem, const System& system, const Point& point, int channel,
                   const SplitArray& row, const SplitArray& vector, Complex factor, double error,
                   double tolerance, const Driving& driving, Readings& readings) {
  const SplitArray weighed = system.weighed(system.unscaled(vector));
  const auto values_of = [&](const SplitArray& own) {
    return RadialValues{system.by_harmonic(own, weighed),
                        error * length(system.unscaled(system.weighed(own))) * length(vector)};
  };
  const bool many = !point.radii.empty();
  const std::vector<RadialValues> radial =
      many ? sample_radii([&](double radius) { return values_of(system.row(channel, radius)); },
                          point.radii, tolerance)
           : std::vector{values_of(row)};
  std::vector<double> sizes;
  for (const RadialValues& own : radial) {
    double& size = sizes.emplace_back(0);
    for (const Complex harmonic : own.harmonics) size += modulus(harmonic);
    readings.widen_profile(own.harmonics, size);
  }
  const std::vector<External>& externals = problem.equation.externals;
  for (int s = 0; s < static_cast<int>(system.bases().size()); ++s) {
    for (std::size_t i = 0; i < point.angles.size(); ++i) {
      const double z = point.angles[i];
      const Complex radius = many ? point.radii[i] : point.radius;
      const auto& [harmonics, noise] = radial[many ? i : 0];
      const std::vector<double> angular = system.bases()[s].values(z);
      Complex sum = 0;
      double largest = 0;
      for (std::size_t n = 0; n < angular.size(); ++n) {
        sum += angular[n] * harmonics[s * angular.size() + n];
        largest = std::max(largest, std::abs(angular[n]));
      }
      for (int e = 0; problem.second_sheet && e < static_cast<int>(externals.size()); ++e) {
        sum += system.at_pole(weighed, e) / source_norm *
               problem.equation.born(s, radius, z, externals[e], channel);
      }
      const Complex value = driving(s, radius, z) + factor * sum;
      const double weight = std::abs(factor) * largest;
      // A value near a zero must not hold up all the others.
      const double scale = weight * sizes[many ? i : 0];
      readings.values.push_back(
          {value, weight * noise + 8 * epsilon * modulus(value), scale, many ? 30 * scale : 0});
    }
  }
}

// Tells each value the largest of the other components at its point.
void compare_components(std::size_t angles, std::vector<Reading>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t k = i % angles; k < values.size(); k += angles) {
      if (k != i) values[i].beside = std::max(values[i].beside, modulus(values[k].value));
    }
  }
}

}  // namespace

Readings observe_off_shell(const Problem& problem, const System& system, const Request& request,
                           const Point& point, double tolerance) {
  const bool vertex = request.observable == Observable::off_shell_vertex;
  const SplitArray source = system.scaled(vertex ? system.constant() : system.on_shell_source(0));
  const Resolvent resolvent =
      solve_shifted(system.action(), source, request.couplings, tolerance, max_steps(system));
  const SplitArray row = system.row(0, point.radius);
  Readings readings(system.harmonics());
  for (std::size_t k = 0; k < request.couplings.size(); ++k) {
    check_interrupt();
    const double c = request.couplings[k];
    const Resolvent::Solution& solution = resolvent.solutions[k];
    const auto driving = [&](int structure, Complex radius, double z) -> Complex {
      if (vertex) return structure == 0 ? 1 : 0;
      return c * problem.equation.born(structure, radius, z, problem.equation.externals[0]);
    };
    const double enhancement = std::max(1.0, solution.length / (length(source) + 1e-300));
    add_off_shell(problem, system, point, 0, row, combine(resolvent.basis, solution.coefficients),
                  vertex ? c : source_norm * c * c,
                  enhancement * source_error(resolvent, solution, c), 3 * tolerance, driving,
                  readings);
  }
  return readings;
}

Readings observe_eigenfunction(const Problem& problem, const System& system, const Request& request,
                               const Point& point, double tolerance) {
  const RitzPair pair =
      dominant_eigenpairs(system.action(), system.size(), request.count,
                          std::min(tolerance, max_search_residual),
                          max_multiplicity(problem.outline, request.count), 0, request.ranking)
          .back();
  Readings readings(system.harmonics());
  const SplitArray amplitude = system.unscaled(pair.vector);
  const SplitArray weighed = system.weighed(amplitude);
  const Complex norm = bilinear(amplitude, weighed);
  const double condition = length(system.unscaled(weighed)) / std::abs(norm);
  Complex factor = std::sqrt(source_norm / norm);
  if ((factor * system.sign_probe(weighed)).real() < 0) factor = -factor;
  for (int channel = 0; channel < static_cast<int>(problem.equation.channels.size()); ++channel) {
    add_off_shell(
        problem, system, point, channel, system.row(channel, point.radius), pair.vector,
        factor / pair.value, 4 * condition * pair.residual / std::abs(pair.value), 3 * tolerance,
        [](int, Complex, double) { return 0.0; }, readings);
  }
  compare_components(point.angles.size(), readings.values);
  return readings;
}

}  // namespace secondsheet::harmonic
