#include "secondsheet/solvers/harmonic/observables.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/resolvent.hpp"
#include "secondsheet/numerics/ritz.hpp"
#include "secondsheet/solvers/harmonic/eigenvalues.hpp"
#include "secondsheet/systems/scalars/born.hpp"

namespace secondsheet::harmonic {
namespace {

// A large system gets fewer steps. If they are too few, the residual goes into the error.
int max_steps(const System& system) {
  return static_cast<int>(std::clamp(3e9 / system.cost(), 30.0, 300.0));
}

Resolvent solve_on_shell(const System& system, const SplitArray& source, const Request& request,
                         double tolerance, const std::optional<Start>& start) {
  // The states that the source hardly excites are those of higher harmonics. Their eigenvalues come
  // nearest the first for a massless exchange at t = 0, where 1/λ = (n + 1)(n + 2).
  const double first = system.basis().degree(0);
  const double next = system.basis().degree(1);
  const double resonant = (next + 1) * (next + 2) / ((first + 1) * (first + 2));
  // The vertex has another probe than the source, so its error is of first order.
  Relaxation relaxation{std::sqrt(tolerance),
                        request.observable == Observable::vertex ? 0.0 : 2 * resonant / 3};
  if (start) {
    if (std::optional<SplitArray> guess = system.from_seed(start->seed)) {
      if (!start->relaxed) relaxation = {};
      return improve_guess(system.action(), source, request.couplings[0],
                           system.scaled(std::move(*guess)), tolerance, max_steps(system),
                           relaxation);
    }
  }
  return solve_shifted(system.action(), source, request.couplings, tolerance, max_steps(system),
                       relaxation);
}

// The relative error that rounding leaves in the source.
double rounding_error(const Resolvent& resolvent, double c) {
  return 8 * epsilon * (1 + std::abs(c) * resolvent.operator_norm);
}

// The same with what iteration leaves.
double source_error(const Resolvent& resolvent, const Resolvent::Solution& solution, double c) {
  if (solution.length == 0) return 0;
  return solution.residual / solution.length + rounding_error(resolvent, c);
}

// ∫ probe G₀ (1 - cKG₀)⁻¹ source, for each coupling.
class Projection {
 public:
  Projection(const System& system, const Resolvent& resolvent, const SplitArray& probe)
      : left_(system.unscaled(system.weighed(probe))), length_(length(left_)) {
    components_.reserve(resolvent.basis.size());
    for (const SplitArray& vector : resolvent.basis) components_.push_back(bilinear(left_, vector));
  }

  [[nodiscard]] Complex of(const Resolvent::Solution& solution) const {
    Parts<double> sum{0, 0};
    for (std::size_t k = 0; k < solution.coefficients.size(); ++k) {
      sum.add_product(parts(components_[k]), parts(solution.coefficients[k]));
    }
    return joined(sum);
  }
  [[nodiscard]] Complex of_last_vector() const { return components_.back(); }
  [[nodiscard]] const SplitArray& left() const { return left_; }
  [[nodiscard]] double size() const { return length_; }

 private:
  SplitArray left_;
  double length_;
  std::vector<Complex> components_;
};

// One solve for the half-off-shell T gives f_l and, since K and G₀ are symmetric, the vertex
// 1 + ∫ T G₀ too. The second sheet follows from unitarity.
Readings observe_on_shell(const Problem& problem, const OnShell& on_shell, const System& system,
                          const Request& request, double tolerance,
                          const std::optional<Start>& start) {
  const bool vertex = request.observable == Observable::vertex;
  const SplitArray source = system.scaled(system.on_shell_source());
  const double source_length = length(source);
  const Resolvent resolvent = solve_on_shell(system, source, request, tolerance, start);
  const Projection scattered(system, resolvent, system.on_shell_source());
  std::optional<Projection> left_over;
  if (resolvent.solutions[0].remainder) {
    left_over.emplace(system, resolvent, system.unscaled(resolvent.basis.back()));
  }
  std::optional<Projection> produced;
  if (vertex) produced.emplace(system, resolvent, system.constant());
  const Complex born = born_partial_wave(problem.model, on_shell.momentum, request.l);
  const double born_error = born_rounding(problem.model, on_shell.momentum, request.l);

  Readings readings;
  readings.values.reserve(request.couplings.size());
  std::size_t strongest = 0;
  for (std::size_t k = 0; k < request.couplings.size(); ++k) {
    const double c = request.couplings[k];
    if (std::abs(c) > std::abs(request.couplings[strongest])) strongest = k;
    const Resolvent::Solution& solution = resolvent.solutions[k];
    // The transposed solution is enhanced near a pole just as this one is.
    const double size = solution.length * std::max(1.0, solution.length / (source_length + 1e-300));
    const double factor = on_shell.residues * source_norm * c * c;
    Complex integral = scattered.of(solution);
    double error = source_error(resolvent, solution, c);
    if (left_over && solution.remainder) {
      // With the residual r, adding ∫ (x + r) G₀ r leaves an error of second order.
      const Complex remainder = *solution.remainder;
      integral += remainder * (left_over->of(solution) + remainder * left_over->of_last_vector());
      error = std::norm(remainder) * left_over->size() / (scattered.size() * size + 1e-300) +
              rounding_error(resolvent, c);
    }
    const Complex rest = factor * integral;
    const Complex full = on_shell.residues * c * born + rest;
    const double scale = std::abs(factor) * scattered.size() * size;
    const double noise = scale * error + std::abs(on_shell.residues * c) * born_error;

    const Complex twice_i_tau =
        request.sheet == 2 ? 2.0 * imaginary_unit * on_shell.phase_space : 0.0;
    const Complex to_sheet = joined(reciprocal(parts(1.0 - twice_i_tau * full)));
    const double gain = modulus(to_sheet);
    if (produced) {
      const Complex value = (1.0 + c * produced->of(solution)) * to_sheet;
      const double own = std::abs(c) * produced->size() * size * gain;
      const double through_f = modulus(value * twice_i_tau) * gain;
      readings.values.push_back({value, own * error + through_f * noise, own + through_f * scale});
    } else if (request.observable == Observable::partial_wave) {
      readings.values.push_back({full * to_sheet, noise * gain * gain, scale * gain * gain});
    } else {
      const Complex continued = twice_i_tau * full * full * to_sheet;
      const double from_born = (noise - scale * error) * modulus(to_sheet * to_sheet - 1.0);
      readings.values.push_back(
          {rest + continued, scale * error * gain * gain + from_born, scale * gain * gain});
    }
  }

  const Resolvent::Solution& solution = resolvent.solutions[strongest];
  std::vector<Complex> coefficients = solution.coefficients;
  if (solution.remainder) coefficients.push_back(*solution.remainder);
  const SplitArray vector = combine(resolvent.basis, coefficients);
  SplitArray amplitude = system.unscaled(vector);
  const double size = std::max(solution.length, source_length);
  readings.widen_profile(system.by_harmonic(amplitude, system.weighed(amplitude)),
                         size * size * scattered.size() / source_length);
  readings.widen_profile(system.by_harmonic(scattered.left(), vector), size * scattered.size());
  if (produced) {
    readings.widen_profile(system.by_harmonic(produced->left(), vector), size * produced->size());
  }
  if (request.couplings.size() == 1) {
    readings.start = {system.to_seed(std::move(amplitude)), 0, solution.remainder.has_value()};
  }
  return readings;
}

// Appends driving(Z) + factor · (KG₀Ψ)(X, Z) at each Z, for an amplitude of relative error `error`.
template <class Driving>
void add_off_shell(const Problem& problem, const System& system, const Point& point,
                   const SplitArray& row, const SplitArray& vector, Complex factor, double error,
                   const Driving& driving, Readings& readings) {
  const SplitArray weighed = system.weighed(system.unscaled(vector));
  const std::vector<Complex> harmonics = system.by_harmonic(row, weighed);
  double size = 0;
  for (const Complex harmonic : harmonics) size += std::abs(harmonic);
  readings.widen_profile(harmonics, size);
  const double noise = error * length(system.unscaled(system.weighed(row))) * length(vector);
  for (const double z : point.angles) {
    const std::vector<double> angular = system.basis().values(z);
    Complex sum = 0;
    double largest = 0;
    for (std::size_t n = 0; n < harmonics.size(); ++n) {
      sum += angular[n] * harmonics[n];
      largest = std::max(largest, std::abs(angular[n]));
    }
    if (problem.second_sheet && problem.kinematics.on_shell) {
      sum += system.at_pole(weighed) / source_norm *
             born_half_off_shell(problem.model, problem.kinematics.on_shell->momentum, point.radius,
                                 z, system.basis().l);
    }
    const Complex value = driving(z) + factor * sum;
    const double weight = std::abs(factor) * largest;
    readings.values.push_back(
        {value, weight * noise + 8 * epsilon * std::abs(value), weight * size});
  }
}

Readings observe_off_shell(const Problem& problem, const System& system, const Request& request,
                           const Point& point, double tolerance) {
  const bool vertex = request.observable == Observable::off_shell_vertex;
  const OnShell on_shell = problem.kinematics.on_shell.value_or(OnShell{});
  const SplitArray source = system.scaled(vertex ? system.constant() : system.on_shell_source());
  const Resolvent resolvent =
      solve_shifted(system.action(), source, request.couplings, tolerance, max_steps(system));
  const SplitArray row = system.row(point.radius);
  Readings readings;
  for (std::size_t k = 0; k < request.couplings.size(); ++k) {
    check_interrupt();
    const double c = request.couplings[k];
    const Resolvent::Solution& solution = resolvent.solutions[k];
    const auto driving = [&](double z) -> Complex {
      if (vertex) return 1;
      return on_shell.residues * c *
             born_half_off_shell(problem.model, on_shell.momentum, point.radius, z, request.l);
    };
    const double enhancement = std::max(1.0, solution.length / (length(source) + 1e-300));
    add_off_shell(problem, system, point, row, combine(resolvent.basis, solution.coefficients),
                  vertex ? c : on_shell.residues * source_norm * c * c,
                  enhancement * source_error(resolvent, solution, c), driving, readings);
  }
  return readings;
}

Readings observe_eigenfunction(const Problem& problem, const System& system, const Request& request,
                               const Point& point, double tolerance) {
  const RitzPair pair = dominant_eigenpairs(system.action(), system.size(), request.count,
                                            std::min(tolerance, max_search_residual),
                                            max_multiplicity(problem.model, request.count))
                            .back();
  Readings readings;
  const SplitArray amplitude = system.unscaled(pair.vector);
  const SplitArray weighed = system.weighed(amplitude);
  const Complex norm = bilinear(amplitude, weighed);
  const double condition = length(system.unscaled(weighed)) / std::abs(norm);
  Complex factor = std::sqrt(source_norm / norm);
  if ((factor * system.sign_probe(weighed)).real() < 0) factor = -factor;
  add_off_shell(
      problem, system, point, system.row(point.radius), pair.vector, factor / pair.value,
      4 * condition * pair.residual / std::abs(pair.value), [](double) { return 0.0; }, readings);
  return readings;
}

}  // namespace

Readings observe(const Problem& problem, const System& system, const Request& request,
                 const Point& point, double tolerance, const std::optional<Start>& start) {
  if (request.observable == Observable::inverse_eigenvalues) {
    return observe_eigenvalues(problem, system, request.count, tolerance, start);
  }
  if (request.observable == Observable::eigenfunction) {
    return observe_eigenfunction(problem, system, request, point, tolerance);
  }
  const std::optional<OnShell>& on_shell = problem.kinematics.on_shell;
  if (!on_shell || is_off_shell(request.observable)) {
    return observe_off_shell(problem, system, request, point, tolerance);
  }
  return observe_on_shell(problem, *on_shell, system, request, tolerance, start);
}

}  // namespace secondsheet::harmonic
