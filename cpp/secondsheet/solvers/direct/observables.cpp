#include "secondsheet/solvers/direct/observables.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/lu.hpp"
#include "secondsheet/numerics/ritz.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"

namespace secondsheet::direct {
namespace {

constexpr double rounding = 256 * epsilon;  // of a matrix element, relative to the largest

// A sum, with the error that a relative error of its terms leaves.
Estimate product(const std::vector<Complex>& row, const Amplitude& amplitude, double error) {
  double size = 0;
  for (std::size_t i = 0; i < row.size(); ++i) size += modulus(row[i] * amplitude[i]);
  return {dot(row, amplitude), error * size};
}

// 2iτ Z₁Z₂, the weight of the on-shell point as one more node of the second sheet.
Complex on_shell_weight(const Problem& problem) {
  const Equation& equation = problem.equation;
  return equation.externals.empty() ? 0.0 : equation.sheet_weight(equation.externals[0]);
}

// The first-sheet solutions at one coupling, both amputated.
struct Solutions {
  Amplitude vertex;      // Γ = 1 + c K G₀ Γ
  Amplitude scattering;  // T = 16π² c K + c K G₀ T
  double error;          // relative
};

Solutions solve_at(const DenseOperator& dense, double c) {
  const std::size_t size = dense.size();
  std::vector<Complex> matrix = dense.matrix();
  for (Complex& element : matrix) element *= -c;
  for (std::size_t i = 0; i < size; ++i) matrix[i * (size + 1)] += 1;
  std::vector<Complex> sources = dense.sample([](double) { return 1.0; });
  sources.resize(2 * size);
  for (std::size_t i = 0; i < size; ++i)
    sources[size + i] = -g_squared * c * matrix[size * size + i];

  const auto columns = solve_by_lu(dense.size(), std::move(matrix), sources);
  if (!columns) {
    throw Inaccessible("the equation is singular, as it is at a pole; move sqrt_t or c off it");
  }
  const auto middle = columns->begin() + dense.size();
  Solutions solutions{{columns->begin(), middle}, {middle, columns->end()}, rounding};
  // A pole nearby enhances the rounding as much as the solution.
  sources.resize(size);
  solutions.error *= std::max(1.0, length(solutions.vertex) / length(sources));
  solutions.vertex.emplace_back(0);
  solutions.scattering.emplace_back(g_squared * c);
  return solutions;
}

Estimate operator+(Estimate a, Estimate b) { return {a.value + b.value, a.error + b.error}; }
Estimate operator*(Complex factor, Estimate a) {
  return {factor * a.value, std::abs(factor) * a.error};
}
Estimate operator*(Estimate a, Estimate b) {
  return {a.value * b.value, std::abs(a.value) * b.error + std::abs(b.value) * a.error};
}

std::vector<Estimate> observe_driven(const Problem& problem, DenseOperator& dense) {
  const Request& request = problem.request;
  const Observable observable = request.observable;
  const Equation& equation = problem.equation;
  const bool is_vertex =
      observable == Observable::vertex || observable == Observable::off_shell_vertex;
  const Estimate one{1, epsilon};

  const std::vector<Complex> on_shell_row = dense.on_shell_row();
  std::vector<std::vector<Complex>> rows;
  if (is_off_shell(observable))
    rows = dense.off_shell_rows(problem.point.radius, problem.point.angles);
  Estimate born{0, 0};
  if (on_shell_weight(problem) != 0.0 || observable == Observable::partial_wave) {
    born = equation.born(equation.externals[0], equation.externals[0]);
  }

  std::vector<Estimate> values;
  for (const double c : request.couplings) {
    check_interrupt();
    const Solutions solutions = solve_at(dense, c);
    const auto iterate = [&](const std::vector<Complex>& row, const Amplitude& amplitude) {
      return c * product(row, amplitude, solutions.error);
    };
    const Estimate rescattering = iterate(on_shell_row, solutions.scattering);
    const Estimate wave = c * born + rescattering;
    const Estimate vertex = one + iterate(on_shell_row, solutions.vertex);
    // 1 / (1 - 2iτ f_I), which is 1 on the first sheet.
    const Complex weight = on_shell_weight(problem);
    const Complex gain = 1.0 / (1.0 - weight * wave.value);
    const Estimate to_sheet{gain, std::abs(gain * gain * weight) * wave.error};

    if (observable == Observable::vertex) values.push_back(vertex * to_sheet);
    if (observable == Observable::partial_wave) values.push_back(wave * to_sheet);
    if (observable == Observable::rescattering) {
      values.push_back(rescattering + weight * (wave * wave * to_sheet));
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Estimate half_off_shell{0, 0};
      if (problem.kinematics().on_shell) {
        const Complex driving =
            c * problem.equation.born(0, problem.point.radius, problem.point.angles[k],
                                      problem.equation.externals[0]);
        half_off_shell = (Estimate{driving, rounding * std::abs(driving)} +
                          iterate(rows[k], solutions.scattering)) *
                         to_sheet;
      }
      values.push_back(is_vertex ? one + iterate(rows[k], solutions.vertex) +
                                       weight * (half_off_shell * vertex)
                                 : half_off_shell);
    }
  }
  return values;
}

// K G₀, on the second sheet with the on-shell point as one more node. A vector is an Amplitude and
// then its value at that point.
class Homogeneous {
 public:
  Homogeneous(const Problem& problem, const DenseOperator& dense)
      : dense_(dense),
        size_(dense.size()),
        odd_(problem.equation.structures[0].parity < 0),
        weight_(g_squared * on_shell_weight(problem)) {
    if (!problem.kinematics().on_shell) return;
    on_shell_row_ = dense.on_shell_row();
    on_shell_row_.push_back(
        on_shell_weight(problem) *
        problem.equation.born(problem.equation.externals[0], problem.equation.externals[0]).value);
  }

  [[nodiscard]] int size() const { return padded(size_ + 2); }

  void operator()(const SplitArray& x, SplitArray& y) const {
    std::vector<Complex> image(size_ + 2);
    vectorised([&] {
      for (int k = 0; k <= size_; ++k) {
        add_multiple(x[k], &dense_.matrix()[static_cast<std::size_t>(k) * size_], image.data(),
                     size_);
      }
    });
    image[size_] = weight_ * x[size_ + 1];
    for (std::size_t k = 0; k < on_shell_row_.size(); ++k) image.back() += on_shell_row_[k] * x[k];
    for (int i = 0; i < size_ + 2; ++i) y.set(i, image[i]);
    for (int i = 0; odd_ && i < size_; ++i) y.set(i, 0.5 * (image[i] - image[dense_.mirror(i)]));
  }

  // The weighted value of `x` at the on-shell node.
  [[nodiscard]] Complex weighted_on_shell(const SplitArray& x) const {
    return weight_ * x[size_ + 1];
  }

 private:
  const DenseOperator& dense_;
  int size_;
  bool odd_;
  Complex weight_;
  std::vector<Complex> on_shell_row_;
};

std::vector<Estimate> observe_homogeneous(const Problem& problem, DenseOperator& dense) {
  const Request& request = problem.request;
  const bool eigenvalues = request.observable == Observable::inverse_eigenvalues;
  const int count = request.count + (eigenvalues ? 1 : 0);
  const Homogeneous action(problem, dense);
  const std::vector<RitzPair> pairs = dominant_eigenpairs(std::cref(action), action.size(), count,
                                                          std::min(1e-3 * request.rtol, 1e-9),
                                                          max_multiplicity(problem.outline, count));

  std::vector<Estimate> values;
  for (const RitzPair& pair : pairs) {
    Amplitude amplitude(dense.size() + 1);
    for (std::size_t i = 0; i < amplitude.size(); ++i) amplitude[i] = pair.vector[i];
    // G₀Ψ is the left eigenvector, which gives the condition of the eigenvalue.
    const std::vector<Complex> left = dense.dual(amplitude);
    const Complex at_node = action.weighted_on_shell(pair.vector);
    const Complex norm = dot(left, amplitude) + at_node * pair.vector[amplitude.size()];
    const double condition = (length(left) + std::abs(at_node)) / std::abs(norm);
    const double error = condition * (pair.residual / std::abs(pair.value) + rounding);
    if (eigenvalues) {
      values.push_back({1.0 / pair.value, error / std::abs(pair.value)});
      continue;
    }
    if (&pair != &pairs.back()) continue;

    const Amplitude probe = dense.sample(
        [folded = problem.folded()](double z) { return folded ? 2 / (4 - z * z) : 1 / (2 - z); });
    std::vector<RadialSample> samples;
    for (const RadialNode& node : dense.radial_nodes()) {
      samples.push_back({node.radius, node.weight, 0.0});
    }
    for (int i = 0; i < dense.size(); ++i) {
      samples[i / (dense.size() / samples.size())].term += left[i] * probe[i];
    }
    Complex factor = std::sqrt(g_squared / norm);
    if ((factor * sign_integral(std::move(samples))).real() < 0) factor = -factor;
    const auto rows = dense.off_shell_rows(problem.point.radius, problem.point.angles);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      Estimate value{dot(rows[k], amplitude), 4 * error * length(rows[k])};
      if (problem.kinematics().on_shell) {
        value.value += at_node / g_squared *
                       problem.equation.born(0, problem.point.radius, problem.point.angles[k],
                                             problem.equation.externals[0]);
      }
      values.push_back(factor / pair.value * value);
    }
  }
  return values;
}

}  // namespace

std::vector<Estimate> observe(const Problem& problem, DenseOperator& dense) {
  return is_homogeneous(problem.request.observable) ? observe_homogeneous(problem, dense)
                                                    : observe_driven(problem, dense);
}

}  // namespace secondsheet::direct
