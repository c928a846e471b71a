// Amplitudes at any relative momentum, from one more application of the kernel.
#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/solvers/driven.hpp"
#include "secondsheet/solvers/eigenstates.hpp"
#include "secondsheet/solvers/harmonic/ladder_operator.hpp"
#include "secondsheet/solvers/harmonic/radial_samples.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double least_share_of_many = 0.03;
// An integral whose size is not at hand is taken to have cancelled by this factor.
constexpr double cancelled = 10;

// Appends driving + factor · (KG₀Ψ)(X, Z) for each structure of a channel and each Z, for an
// amplitude of relative error `error`. `row` is that of the point's own radius.
template <class Driving>
void add_off_shell(const LadderOperator& ladder, const Point& point, int channel,
                   const SplitArray& row, const SplitArray& vector, Complex factor, double error,
                   double tolerance, const Driving& driving, Readings& readings) {
  const Problem& problem = ladder.problem();
  const SplitArray weighed = ladder.weighed(ladder.unscaled(vector));
  const auto values_of = [&](const SplitArray& own, Complex radius) {
    std::vector<Complex> terms = ladder.terms_of(own, weighed);
    const std::vector<Complex> more = ladder.derivative_terms(weighed, channel, radius);
    for (std::size_t n = 0; n < terms.size(); ++n) terms[n] += more[n];
    const double plain = length(ladder.unscaled(ladder.weighed(own))) * length(vector);
    return RadialValues{terms, error * (plain + cancelled * length(more))};
  };
  const bool many = !point.radii.empty();
  const std::vector<RadialValues> radial =
      many ? sample_radii(
                 [&](double radius) { return values_of(ladder.row(channel, radius), radius); },
                 point.radii, tolerance)
           : std::vector{values_of(row, point.radius)};
  const std::vector<Complex> separable = ladder.separable_terms(weighed);
  std::vector<double> sizes;
  for (const RadialValues& own : radial) {
    double& size = sizes.emplace_back(0);
    for (const Complex harmonic : own.harmonics) size += modulus(harmonic);
    readings.widen_profile(ladder.sizes_of(own.harmonics, 1), size);
  }
  if (!separable.empty()) {
    const SplitArray dual = ladder.dual(vector);
    readings.widen_profile(ladder.by_harmonic(dual, vector), ladder.by_radius(dual, vector));
  }
  const std::vector<External>& externals = problem.equation.externals;
  for (int s = 0; s < static_cast<int>(ladder.bases().size()); ++s) {
    for (std::size_t i = 0; i < point.angles.size(); ++i) {
      const double z = point.angles[i];
      const Complex radius = many ? point.radii[i] : point.radius;
      const auto& [harmonics, noise] = radial[many ? i : 0];
      const std::vector<double> angular = ladder.bases()[s].values(z);
      Complex sum = 0;
      double largest = 0;
      for (std::size_t n = 0; n < angular.size(); ++n) {
        sum += angular[n] * harmonics[s * angular.size() + n];
        largest = std::max(largest, std::abs(angular[n]));
      }
      for (int e = 0; problem.second_sheet && e < static_cast<int>(externals.size()); ++e) {
        sum += ladder.at_pole(weighed, e) / source_norm *
               problem.equation.born(s, radius, z, externals[e], channel);
      }
      double apart = 0;
      for (std::size_t k = 0; k < separable.size(); ++k) {
        const Complex term = separable[k] * problem.equation.form_factor(
                                                problem.equation.separables[k], channel, s,
                                                radius * z, radius * std::sqrt((1 - z) * (1 + z)));
        sum += term;
        apart += modulus(factor * term);
      }
      const Complex value = driving(s, radius, z) + factor * sum;
      const double weight = std::abs(factor) * largest;
      // A value near a zero must not hold up all the others.
      const double scale = weight * sizes[many ? i : 0] + apart;
      readings.values.push_back(
          {value, weight * noise + cancelled * error * apart + 8 * epsilon * modulus(value),
           many ? least_share_of_many * scale : 0, scale});
    }
  }
}

// Tells each value the largest of the other components at its point.
void compare_components(std::size_t angles, std::vector<Reading>& values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (std::size_t k = i % angles; k < values.size(); k += angles) {
      if (k == i) continue;
      values[i].least_size = std::max(values[i].least_size, least_share * modulus(values[k].value));
    }
  }
}

// The off-shell vertex, or the half-off-shell T of the first external state.
Readings driven_amplitudes(const LadderOperator& ladder, const Request& request, const Point& point,
                           double tolerance) {
  const Problem& problem = ladder.problem();
  const bool vertex = request.observable == Observable::off_shell_vertex;
  const SplitArray source = ladder.scaled(vertex ? ladder.constant() : ladder.on_shell_source(0));
  const Resolvent resolvent =
      solve_shifted(ladder.action(), source, request.couplings, tolerance, max_steps(ladder));
  const SplitArray row = ladder.row(0, point.radius);
  Readings readings;
  for (std::size_t k = 0; k < request.couplings.size(); ++k) {
    check_interrupt();
    const double c = request.couplings[k];
    const Resolvent::Solution& solution = resolvent.solutions[k];
    const auto driving = [&](int structure, Complex radius, double z) -> Complex {
      if (vertex) return structure == 0 ? 1 : 0;
      return c * problem.equation.born(structure, radius, z, problem.equation.externals[0]);
    };
    const double enhancement = std::max(1.0, solution.length / (length(source) + 1e-300));
    add_off_shell(ladder, point, 0, row, combine(resolvent.basis, solution.coefficients),
                  vertex ? c : source_norm * c * c,
                  enhancement * source_error(resolvent, solution, c), 3 * tolerance, driving,
                  readings);
  }
  return readings;
}

Readings eigenfunction(const LadderOperator& ladder, const Request& request, const Point& point,
                       double tolerance) {
  const Eigenstate state = last_eigenstate(ladder, request.count, request.ranking, tolerance);
  Complex factor = std::sqrt(source_norm / state.norm);
  if ((factor * ladder.sign_probe(ladder.scaled(state.dual))).real() < 0) factor = -factor;
  Readings readings;
  const auto channels = static_cast<int>(ladder.problem().equation.channels.size());
  for (int channel = 0; channel < channels; ++channel) {
    add_off_shell(
        ladder, point, channel, ladder.row(channel, point.radius), state.vector,
        factor / state.value, 4 * state.condition * state.residual, 3 * tolerance,
        [](int, Complex, double) { return 0.0; }, readings);
  }
  compare_components(point.angles.size(), readings.values);
  return readings;
}

}  // namespace

Readings LadderOperator::amplitudes(const Request& request, const Point& point,
                                    double tolerance) const {
  const auto read = is_homogeneous(request.observable) ? eigenfunction : driven_amplitudes;
  return read(*this, request, point, tolerance);
}

}  // namespace secondsheet::harmonic
