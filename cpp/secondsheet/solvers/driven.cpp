#include "secondsheet/solvers/driven.hpp"

#include <algorithm>

#include "secondsheet/numerics/block_resolvent.hpp"
#include "secondsheet/numerics/lu.hpp"

namespace secondsheet {
namespace {

constexpr double saturation = 30;  // of |2iτf|, and of the enhancement that tells of a pole
constexpr int least_steps = 30;
constexpr int most_steps = 300;
constexpr double work_of_steps = 3e9;  // about two seconds
// At a strong coupling, a state that no source has shown may enhance a residual by this much.
constexpr double hidden_enhancement = 100;
constexpr double small_share = 0.1;  // of a source, in the integral that gives f

// For each state on shell.
std::vector<Resolvent> solve_for(const Discretisation& discretisation, const Sources& sources,
                                 const std::vector<double>& couplings, double tolerance,
                                 const std::optional<Start>& start) {
  const std::vector<SplitArray>& vectors = sources.vectors;
  // With another probe than the sources, the error is of first order.
  const bool own_probe = !sources.vertex && (vectors.size() == 1 || couplings.size() == 1);
  const bool may_relax = own_probe && (!start || start->relaxed);
  Relaxation relaxation{std::sqrt(tolerance), may_relax ? sources.weak : 0,
                        own_probe && couplings.size() == 1};
  const int steps = max_steps(discretisation);
  std::vector<SplitArray> guesses;
  for (std::size_t e = 0; start && e == guesses.size() && e < vectors.size(); ++e) {
    if (std::optional<SplitArray> guess = discretisation.from_seed(start->seeds[e]))
      guesses.push_back(std::move(*guess));
  }
  const Operator action = discretisation.action();
  std::vector<Resolvent> resolvents;
  if (vectors.size() == 1 && !guesses.empty()) {
    resolvents.push_back(improve_guess(action, vectors[0], couplings[0], std::move(guesses[0]),
                                       tolerance, steps, relaxation));
  } else if (vectors.size() > 1 && couplings.size() == 1) {
    resolvents =
        solve_together(action, vectors, couplings[0], std::move(guesses), tolerance,
                       std::min(steps * static_cast<int>(vectors.size()), most_steps), relaxation);
    relaxation = {};
  }
  for (std::size_t e = resolvents.size(); e < vectors.size(); ++e)
    resolvents.push_back(
        solve_shifted(action, vectors[e], couplings, tolerance, steps, relaxation));
  return resolvents;
}

// The relative error that rounding leaves in the source.
double rounding_error(const Resolvent& resolvent, double c) {
  return 8 * epsilon * (1 + std::abs(c) * resolvent.operator_norm);
}

// ∫ probe G (1 - cKG)⁻¹ source, for each coupling, from the `dual` of the probe.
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

// The half-off-shell T of one state on shell, for each coupling.
struct Scattered {
  Scattered(const Discretisation& discretisation, Resolvent solved, const SplitArray& source,
            const std::vector<SplitArray>& probes, std::size_t strongest)
      : source_length(length(source)), resolvent(std::move(solved)) {
    for (const SplitArray& probe : probes) projections.emplace_back(resolvent, probe);
    const Resolvent::Solution& solution = resolvent.solutions[strongest];
    std::vector<Complex> coefficients = solution.coefficients;
    if (solution.remainder) {
      left_over.emplace(resolvent, discretisation.dual(resolvent.basis.back()));
      coefficients.push_back(*solution.remainder);
    }
    vector = combine(resolvent.basis, coefficients);
    dual = discretisation.dual(vector);
  }

  // The transposed solution is enhanced near a pole just as this one is.
  [[nodiscard]] double size(std::size_t k) const {
    return resolvent.solutions[k].length * enhancement(k);
  }

  [[nodiscard]] double enhancement(std::size_t k) const {
    return std::max(1.0, resolvent.solutions[k].length / (source_length + 1e-300));
  }

  // The integral of f, to the state `out` of `all`, and for coupling number k.
  [[nodiscard]] Reading rest(const Discretisation& discretisation,
                             const std::vector<Scattered>& all, std::size_t out, std::size_t k,
                             double c) const {
    const Resolvent::Solution& solution = resolvent.solutions[k];
    const Resolvent::Solution& theirs = all[out].resolvent.solutions[k];
    const Projection& onto = projections[out];
    Complex integral = onto.of(solution);
    const double bound = onto.size() * size(k);
    double noise = bound * source_error(resolvent, solution, c);
    if (left_over && solution.remainder && theirs.remainder) {
      // With the residuals r, adding ∫ (x' + r') G r leaves an error of second order.
      std::optional<Projection> other;
      const Projection& along =
          &all[out] == this ? *left_over : other.emplace(all[out].resolvent, left_over->left());
      integral +=
          *solution.remainder * (along.of(theirs) + *theirs.remainder * along.of_last_vector());
      double most = resolvent.relaxed ? 1 : hidden_enhancement;
      for (const Scattered& one : all) most = std::max(most, one.enhancement(k));
      noise = modulus(*solution.remainder * *theirs.remainder) * left_over->size() * most /
                  enhancement(k) +
              bound * rounding_error(resolvent, c);
    }
    // A change δG of the weights changes the integral by ∫ x' δG x.
    const bool known = resolvent.solutions.size() == 1;
    return {integral, noise, 0, known ? discretisation.by_radius(all[out].dual, vector) : bound};
  }

  double source_length;
  Resolvent resolvent;
  std::vector<Projection> projections;  // onto each state on shell
  std::optional<Projection> left_over;
  SplitArray vector;  // at the strongest coupling
  SplitArray dual;
};

// The way from the first sheet to another, X = (1 - fW)⁻¹, on which f becomes Xf and δf becomes
// X δf Xᵀ. Matrices are stored row by row.
class SheetChange {
 public:
  explicit SheetChange(const std::vector<Complex>& weights)
      : size_(weights.size()), weights_(weights), matrix_(size_ * size_) {}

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
  const std::vector<Complex>& weights_;
  std::vector<Complex> matrix_;
};

// The entries of f on the sheet, or of f less its Born term, from the first sheet's.
void add_matrix(const SheetChange& change, const std::vector<Complex>& f,
                const std::vector<Reading>& rest, const Sources& sources, double c,
                const Request& request, Complex saturating, std::vector<Reading>& values) {
  const bool whole = request.observable == Observable::partial_wave;
  const std::size_t states = sources.vectors.size();
  for (std::size_t out = 0; out < states; ++out) {
    for (std::size_t in = 0; in < states; ++in) {
      Complex value = whole ? 0.0 : rest[out * states + in].value;
      double noise = 0;
      double scale = 0;
      for (std::size_t a = 0, i = 0; a < states; ++a) {
        if (whole) value += change.at(out, a) * f[a * states + in];
        for (std::size_t b = 0; b < states; ++b, ++i) {
          // Xf - f = XfWf, which keeps the digits that the Born term would take.
          if (!whole) value += change.at(out, a) * f[i] * change.weight(b) * f[b * states + in];
          const Complex gain = change.at(out, a) * change.at(in, b);
          const double from_born = modulus(gain - double(!whole && a == out && b == in));
          noise += modulus(gain) * rest[i].noise + from_born * std::abs(c) * sources.born[i].error;
          scale += modulus(gain) * rest[i].sensitivity();
        }
      }
      values.push_back({value, noise, 0, scale, saturating});
    }
  }
  Reading* const matrix = &values[values.size() - f.size()];
  for (std::size_t i = 0; i < f.size(); ++i) {
    if (i % (states + 1) == 0) continue;
    matrix[i].least_size =
        request.mixing_share * std::sqrt(modulus(matrix[i / states * (states + 1)].value) *
                                         modulus(matrix[i % states * (states + 1)].value));
  }
}

// Since K and G are symmetric, the vertex is 1 + ∫ T G.
Reading vertex_from(const Scattered& scattered, const Projection& produced, std::size_t k, double c,
                    const SheetChange& change, const Reading& rest, double born_error) {
  const Resolvent::Solution& solution = scattered.resolvent.solutions[k];
  const Complex value = (1.0 + c * produced.of(solution)) * change.at(0, 0);
  const double gain = modulus(change.at(0, 0));
  const double own = std::abs(c) * produced.size() * scattered.size(k) * gain;
  const double through_f = modulus(value * change.weight(0)) * gain;
  return {value,
          own * source_error(scattered.resolvent, solution, c) +
              through_f * (rest.noise + std::abs(c) * born_error),
          0, own + through_f * rest.sensitivity()};
}

}  // namespace

int max_steps(const Discretisation& discretisation) {
  return static_cast<int>(
      std::clamp<double>(work_of_steps / (discretisation.cost() + 1), least_steps, most_steps));
}

double source_error(const Resolvent& resolvent, const Resolvent::Solution& solution, double c) {
  if (solution.length == 0) return 0;
  return solution.residual / solution.length + rounding_error(resolvent, c);
}

namespace {

Solved solve_once(const Operator& apply, const SplitArray& source, double tolerance, int steps) {
  const Resolvent resolvent = solve_shifted(apply, source, {1.0}, tolerance, steps);
  const Resolvent::Solution& solution = resolvent.solutions[0];
  return {combine(resolvent.basis, solution.coefficients),
          solution.residual / length(source) + rounding_error(resolvent, 1)};
}

}  // namespace

Solved solve_vertex(const Discretisation& discretisation, double tolerance) {
  const Sources sources = discretisation.sources({});
  if (!sources.vertex) throw std::logic_error("this equation has no vertex");
  return solve_once(discretisation.action(), *sources.vertex, tolerance, max_steps(discretisation));
}

// x - KGx + v (v†x)/(v†v) = v is regular, and holds for the state if v†x = v†v.
Solved solve_homogeneous(const Discretisation& discretisation, const SplitArray& guess,
                         double tolerance) {
  const Operator action = discretisation.action();
  const double square = std::pow(length(guess), 2);
  const Operator deflated = [&](const SplitArray& x, SplitArray& y) {
    action(x, y);
    add_multiple(-overlap(guess, x) / square, guess, y);
  };
  Solved found = solve_once(deflated, guess, tolerance, max_steps(discretisation));
  found.noise += modulus(1.0 - overlap(guess, found.vector) / square);
  return found;
}

// One solve for the half-off-shell T gives f and the vertex. Other sheets follow from unitarity.
Readings on_shell_values(const Discretisation& discretisation, const Request& request,
                         double tolerance, std::optional<Start>& start,
                         std::vector<SplitArray>* solutions) {
  Sources sources = discretisation.sources(request);
  if (solutions != nullptr) sources.weak = 0;  // Their own error is of first order in the residual.
  const std::vector<double>& couplings = request.couplings;
  const std::size_t states = sources.vectors.size();
  const std::size_t strongest =
      std::max_element(couplings.begin(), couplings.end(),
                       [](double a, double b) { return std::abs(a) < std::abs(b); }) -
      couplings.begin();
  std::vector<SplitArray> probes;
  probes.reserve(states);
  for (const SplitArray& source : sources.vectors) probes.push_back(discretisation.dual(source));
  // Much of a source may be of no account in f, and the residual must make up for that.
  for (std::size_t e = 0; e < states; ++e) {
    const double size = length(probes[e]) * length(sources.vectors[e]);
    const double share = discretisation.by_radius(probes[e], sources.vectors[e]) / size;
    if (share < small_share) {
      tolerance =
          std::min(tolerance, std::sqrt(tolerance * share * small_share / hidden_enhancement));
    }
  }
  std::vector<Scattered> scattered;
  scattered.reserve(states);
  for (Resolvent& own : solve_for(discretisation, sources, couplings, tolerance, start)) {
    scattered.emplace_back(discretisation, std::move(own), sources.vectors[scattered.size()],
                           probes, strongest);
  }
  std::optional<Projection> produced;
  if (sources.vertex)
    produced.emplace(scattered[0].resolvent, discretisation.dual(*sources.vertex));

  Readings readings;
  readings.values.reserve(couplings.size() * sources.born.size());
  SheetChange change(sources.sheet_weights);
  std::vector<Reading> rest(sources.born.size());
  std::vector<Complex> f(sources.born.size());
  for (std::size_t k = 0; k < couplings.size(); ++k) {
    const double c = couplings[k];
    const double factor = sources.norm * c * c;
    for (std::size_t i = 0; i < f.size(); ++i) {
      const Reading own = scattered[i % states].rest(discretisation, scattered, i / states, k, c);
      rest[i] = {factor * own.value, factor * own.noise, 0, factor * own.sensitivity()};
      f[i] = c * sources.born[i].value + rest[i].value;
    }
    change.set(f);
    Complex saturating = 0;
    for (std::size_t e = 0; e < states; ++e) {
      const Complex own = f[e * (states + 1)];
      if (modulus(own * change.weight(e)) > saturation && scattered[e].enhancement(k) < saturation)
        saturating += own;
    }
    if (produced) {
      readings.values.push_back(
          vertex_from(scattered[0], *produced, k, c, change, rest[0], sources.born[0].error));
      readings.values.back().saturating = saturating;
    } else {
      add_matrix(change, f, rest, sources, c, request, saturating, readings.values);
    }
  }

  start.reset();
  if (couplings.size() == 1) start = Start{{}, 0, 0, scattered[0].resolvent.relaxed};
  for (const Scattered& own : scattered) {
    readings.widen_profile(discretisation.by_harmonic(own.dual, own.vector),
                           discretisation.by_radius(own.dual, own.vector));
    if (produced) {
      readings.widen_profile(discretisation.by_harmonic(produced->left(), own.vector),
                             own.enhancement(strongest) * own.source_length * produced->size());
    }
    if (solutions != nullptr) solutions->push_back(own.vector);
    if (start) start->seeds.push_back(discretisation.to_seed(own.vector));
  }
  return readings;
}

}  // namespace secondsheet
