#include "secondsheet/solvers/harmonic/on_shell.hpp"

#include <algorithm>

#include "secondsheet/numerics/block_resolvent.hpp"
#include "secondsheet/numerics/lu.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double saturation = 30;  // of |2iτf|, and of the enhancement that tells of a pole

Relaxation relaxation_for(const Problem& problem, const System& system, const Request& request,
                          double tolerance, const std::optional<Start>& start) {
  // The states that the source hardly excites are those of higher harmonics. For a simple pole,
  // their eigenvalues come nearest the first if it is massless and t = 0: 1/λ = (n + 1)(n + 2).
  const double first = system.bases()[0].degree(0);
  const double next = system.bases()[0].degree(1);
  const bool simple = problem.equation.structures.size() == 1 &&
                      std::all_of(problem.equation.terms.begin(), problem.equation.terms.end(),
                                  [](const Term& term) { return term.kernel->outline().simple; });
  const double resonant = simple ? (next + 1) * (next + 2) / ((first + 1) * (first + 2)) : 1.0;
  // With another probe than the sources, the error is of first order. A channel with no source of
  // its own can hold a narrow resonance.
  const Equation& equation = problem.equation;
  const bool own_probe = request.observable != Observable::vertex &&
                         equation.externals.size() >= equation.channels.size() &&
                         (equation.externals.size() == 1 || request.couplings.size() == 1);
  if (!own_probe || (start && !start->relaxed)) return {};
  return {std::sqrt(tolerance), 2 * resonant / 3};
}

// For each external state.
std::vector<Resolvent> solve_for(const Problem& problem, const System& system,
                                 const std::vector<SplitArray>& sources, const Request& request,
                                 double tolerance, const std::optional<Start>& start) {
  Relaxation relaxation = relaxation_for(problem, system, request, tolerance, start);
  const int steps = max_steps(system);
  std::vector<SplitArray> guesses;
  for (std::size_t e = 0; start && e == guesses.size() && e < sources.size(); ++e) {
    if (std::optional<SplitArray> guess = system.from_seed(start->seeds[e]))
      guesses.push_back(system.scaled(std::move(*guess)));
  }
  const double c = request.couplings[0];
  std::vector<Resolvent> resolvents;
  if (sources.size() == 1 && !guesses.empty()) {
    resolvents.push_back(improve_guess(system.action(), sources[0], c, std::move(guesses[0]),
                                       tolerance, steps, relaxation));
  } else if (sources.size() > 1 && request.couplings.size() == 1) {
    resolvents =
        solve_together(system.action(), sources, c, std::move(guesses), tolerance,
                       std::min(steps * static_cast<int>(sources.size()), 300), relaxation);
    relaxation = {};
  }
  for (std::size_t e = resolvents.size(); e < sources.size(); ++e) {
    resolvents.push_back(solve_shifted(system.action(), sources[e], request.couplings, tolerance,
                                       steps, relaxation));
  }
  return resolvents;
}

// The relative error that rounding leaves in the source.
double rounding_error(const Resolvent& resolvent, double c) {
  return 8 * epsilon * (1 + std::abs(c) * resolvent.operator_norm);
}

// G₀ times a probe, to go with scaled vectors.
SplitArray left_of(const System& system, const SplitArray& probe) {
  return system.unscaled(system.weighed(probe));
}

// ∫ probe G₀ (1 - cKG₀)⁻¹ source, for each coupling, from the `left_of` the probe.
class Projection {
 public:
  Projection(const Resolvent& resolvent, SplitArray left)
      : left_(std::move(left)), length_(length(left_)) {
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

// The half-off-shell T of one external state, for each coupling.
struct Scattered {
  Scattered(const System& system, Resolvent solved, const SplitArray& source,
            const std::vector<SplitArray>& probes)
      : source_length(length(source)), resolvent(std::move(solved)) {
    for (const SplitArray& probe : probes) projections.emplace_back(resolvent, probe);
    if (resolvent.solutions[0].remainder) {
      left_over.emplace(resolvent, left_of(system, system.unscaled(resolvent.basis.back())));
    }
  }

  // The transposed solution is enhanced near a pole just as this one is.
  [[nodiscard]] double size(std::size_t k) const {
    return resolvent.solutions[k].length * enhancement(k);
  }

  [[nodiscard]] double enhancement(std::size_t k) const {
    return std::max(1.0, resolvent.solutions[k].length / (source_length + 1e-300));
  }

  // f less its Born term, to the state `out` of `all`, and for coupling number k.
  [[nodiscard]] Reading rest(const std::vector<Scattered>& all, std::size_t out, std::size_t k,
                             double c) const {
    const Resolvent::Solution& solution = resolvent.solutions[k];
    const Resolvent::Solution& theirs = all[out].resolvent.solutions[k];
    const Projection& onto = projections[out];
    Complex integral = onto.of(solution);
    double error = source_error(resolvent, solution, c);
    if (left_over && solution.remainder && theirs.remainder) {
      // With the residuals r, adding ∫ (x' + r') G₀ r leaves an error of second order.
      std::optional<Projection> other;
      const Projection& along =
          &all[out] == this ? *left_over : other.emplace(all[out].resolvent, left_over->left());
      integral +=
          *solution.remainder * (along.of(theirs) + *theirs.remainder * along.of_last_vector());
      double most = 1;
      for (const Scattered& one : all) most = std::max(most, one.enhancement(k));
      error = modulus(*solution.remainder * *theirs.remainder) * left_over->size() * most /
                  (onto.size() * size(k) * enhancement(k) + 1e-300) +
              rounding_error(resolvent, c);
    }
    const double scale = source_norm * c * c * onto.size() * size(k);
    return {source_norm * c * c * integral, scale * error, scale};
  }

  double source_length;
  Resolvent resolvent;
  std::vector<Projection> projections;  // onto each external state
  std::optional<Projection> left_over;
};

// The way from the first sheet to another, X = (1 - fW)⁻¹, on which f becomes Xf and δf becomes
// X δf Xᵀ. Matrices are stored row by row.
class SheetChange {
 public:
  explicit SheetChange(const Equation& equation)
      : size_(equation.externals.size()), matrix_(size_ * size_) {
    for (const External& external : equation.externals)
      weights_.push_back(equation.sheet_weight(external));
  }

  void set(const std::vector<Complex>& f) {
    if (size_ == 1) {
      matrix_[0] = joined(reciprocal(parts(1.0 - f[0] * weights_[0])));
      return;
    }
    std::vector<Complex> identity(matrix_.size());
    for (std::size_t i = 0; i < matrix_.size(); ++i) {
      identity[i] = i % (size_ + 1) == 0;
      matrix_[i] = identity[i] - f[i] * weights_[i % size_];
    }
    // The solver reads columns, and so inverts the transpose and returns that.
    matrix_ = solve_by_lu(static_cast<int>(size_), matrix_, identity)
                  .value_or(std::vector<Complex>(matrix_.size(), infinity));
  }

  [[nodiscard]] Complex at(std::size_t row, std::size_t column) const {
    return matrix_[row * size_ + column];
  }
  [[nodiscard]] Complex weight(std::size_t state) const { return weights_[state]; }

 private:
  std::size_t size_;
  std::vector<Complex> weights_;
  std::vector<Complex> matrix_;
};

// Takes in the harmonics of the solution at the strongest coupling, and returns its amplitude.
SplitArray add_profile(const System& system, const Scattered& scattered, std::size_t external,
                       std::size_t strongest, const Projection* produced, Readings& readings) {
  const Resolvent::Solution& solution = scattered.resolvent.solutions[strongest];
  std::vector<Complex> coefficients = solution.coefficients;
  if (solution.remainder) coefficients.push_back(*solution.remainder);
  const SplitArray vector = combine(scattered.resolvent.basis, coefficients);
  SplitArray amplitude = system.unscaled(vector);
  const double size = std::max(solution.length, scattered.source_length);
  readings.widen_profile(
      system.by_harmonic(amplitude, system.weighed(amplitude)),
      size * size * scattered.projections[external].size() / scattered.source_length);
  for (const Projection* probe : {&scattered.projections[external], produced}) {
    if (probe != nullptr)
      readings.widen_profile(system.by_harmonic(probe->left(), vector), size * probe->size());
  }
  return amplitude;
}

}  // namespace

int max_steps(const System& system) {
  return static_cast<int>(std::clamp(3e9 / system.cost(), 30.0, 300.0));
}

double source_error(const Resolvent& resolvent, const Resolvent::Solution& solution, double c) {
  if (solution.length == 0) return 0;
  return solution.residual / solution.length + rounding_error(resolvent, c);
}

// One solve for the half-off-shell T gives f and, since K and G₀ are symmetric, the vertex
// 1 + ∫ T G₀ too. Other sheets follow from unitarity.
Readings observe_on_shell(const Problem& problem, const System& system, const Request& request,
                          double tolerance, const std::optional<Start>& start) {
  const Equation& equation = problem.equation;
  const std::size_t states = equation.externals.size();
  std::vector<Scattered> scattered;
  std::vector<Estimate> born;
  std::vector<SplitArray> sources;
  std::vector<SplitArray> probes;
  for (int e = 0; e < static_cast<int>(states); ++e) {
    sources.push_back(system.scaled(system.on_shell_source(e)));
    probes.push_back(left_of(system, system.on_shell_source(e)));
  }
  scattered.reserve(states);
  for (Resolvent& own : solve_for(problem, system, sources, request, tolerance, start))
    scattered.emplace_back(system, std::move(own), sources[scattered.size()], probes);
  for (const External& out : equation.externals) {
    for (const External& in : equation.externals) born.push_back(equation.born(out, in));
  }
  std::optional<Projection> produced;
  if (request.observable == Observable::vertex)
    produced.emplace(scattered[0].resolvent, left_of(system, system.constant()));

  Readings readings(system.harmonics());
  readings.values.reserve(request.couplings.size() * born.size());
  SheetChange change(equation);
  std::vector<Reading> rest(born.size());
  std::vector<Complex> f(born.size());
  std::size_t strongest = 0;
  for (std::size_t k = 0; k < request.couplings.size(); ++k) {
    const double c = request.couplings[k];
    if (std::abs(c) > std::abs(request.couplings[strongest])) strongest = k;
    for (std::size_t out = 0, i = 0; out < states; ++out) {
      for (std::size_t in = 0; in < states; ++in, ++i) {
        rest[i] = scattered[in].rest(scattered, out, k, c);
        f[i] = c * born[i].value + rest[i].value;
      }
    }
    change.set(f);
    Complex saturating = 0;
    for (std::size_t e = 0; e < states; ++e) {
      const Complex own = f[e * (states + 1)];
      if (modulus(own * change.weight(e)) > saturation &&
          scattered[e].resolvent.solutions[k].length < saturation * scattered[e].source_length) {
        saturating += own;
      }
    }
    if (produced) {
      const Resolvent::Solution& solution = scattered[0].resolvent.solutions[k];
      const Complex value = (1.0 + c * produced->of(solution)) * change.at(0, 0);
      const double gain = modulus(change.at(0, 0));
      const double own = std::abs(c) * produced->size() * scattered[0].size(k) * gain;
      const double through_f = modulus(value * change.weight(0)) * gain;
      readings.values.push_back({value,
                                 own * source_error(scattered[0].resolvent, solution, c) +
                                     through_f * (rest[0].noise + std::abs(c) * born[0].error),
                                 own + through_f * rest[0].scale, 0, saturating});
      continue;
    }
    const bool whole = request.observable == Observable::partial_wave;
    for (std::size_t out = 0; out < states; ++out) {
      for (std::size_t in = 0; in < states; ++in) {
        Reading reading{whole ? 0.0 : rest[out * states + in].value, 0, 0, 0, saturating};
        for (std::size_t a = 0, i = 0; a < states; ++a) {
          if (whole) reading.value += change.at(out, a) * f[a * states + in];
          for (std::size_t b = 0; b < states; ++b, ++i) {
            // Xf - f = XfWf, which keeps the digits that the Born term would take.
            if (!whole)
              reading.value += change.at(out, a) * f[i] * change.weight(b) * f[b * states + in];
            const Complex gain = change.at(out, a) * change.at(in, b);
            const double from_born = modulus(gain - double(!whole && a == out && b == in));
            reading.noise +=
                modulus(gain) * rest[i].noise + from_born * std::abs(c) * born[i].error;
            reading.scale += modulus(gain) * rest[i].scale;
          }
        }
        readings.values.push_back(reading);
      }
    }
    Reading* const matrix = &readings.values[k * born.size()];
    for (std::size_t i = 0; i < born.size(); ++i) {
      if (i % (states + 1) == 0) continue;
      matrix[i].beside = std::sqrt(modulus(matrix[i / states * (states + 1)].value) *
                                   modulus(matrix[i % states * (states + 1)].value));
    }
  }

  Start next{{}, 0, scattered[0].left_over.has_value()};
  for (std::size_t e = 0; e < states; ++e) {
    SplitArray amplitude =
        add_profile(system, scattered[e], e, strongest, produced ? &*produced : nullptr, readings);
    if (request.couplings.size() == 1) next.seeds.push_back(system.to_seed(std::move(amplitude)));
  }
  if (!next.seeds.empty()) readings.start = std::move(next);
  return readings;
}

}  // namespace secondsheet::harmonic
