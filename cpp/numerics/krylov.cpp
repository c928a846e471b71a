#include "numerics/krylov.hpp"

#include <algorithm>
#include <cstdint>

#include "numerics/eigensystem.hpp"
#include "numerics/lu.hpp"
#include "numerics/simd.hpp"

namespace secondsheet {
namespace {

template <bool Conjugate>
Complex dot(const SplitArray& a, const SplitArray& b) {
  Lanes re_re{}, im_im{}, re_im{}, im_re{};
  const auto left = a.view();
  const auto right = b.view();
  const std::size_t size = a.size();
  for (std::size_t i = 0; i < size; i += lane_count) {
    const ComplexLanes x = left.lanes(i);
    const ComplexLanes y = right.lanes(i);
    re_re = re_re + x.re * y.re;
    im_im = im_im + x.im * y.im;
    re_im = re_im + x.re * y.im;
    im_re = im_re + x.im * y.re;
  }
  return Conjugate ? Complex(total(re_re + im_im), total(re_im - im_re))
                   : Complex(total(re_re - im_im), total(re_im + im_re));
}

void add_multiple(Complex factor, const SplitArray& x, SplitArray& y) {
  const ComplexLanes a = broadcast(factor);
  const auto source = x.view();
  const auto target = y.view();
  const std::size_t size = x.size();
  for (std::size_t i = 0; i < size; i += lane_count) {
    ComplexLanes sum = target.lanes(i);
    sum.add_product(a, source.lanes(i));
    target.set(i, sum);
  }
}

// An orthonormal basis of the Krylov space of one or more start vectors, and A in that basis.
class Arnoldi {
 public:
  explicit Arnoldi(const Operator& apply) : apply_(apply) {}

  // Orthonormalises `vector` into the basis, and returns its components. One that adds no new
  // direction is left out, and its last component is 0.
  std::vector<Complex> append(SplitArray vector) {
    std::vector<Complex> components(basis.size() + 1);
    vectorised([&] {
      double before = std::sqrt(dot<true>(vector, vector).real());
      for (int sweep = 0; sweep < 3; ++sweep) {
        for (std::size_t k = 0; k < basis.size(); ++k) {
          const Complex overlap = dot<true>(basis[k], vector);
          add_multiple(-overlap, basis[k], vector);
          components[k] += overlap;
        }
        const double after = std::sqrt(dot<true>(vector, vector).real());
        if (after > 0.02 * before) {
          components.back() = after;
          const auto view = vector.view();
          const Lanes factor = broadcast(1 / after);
          for (std::size_t i = 0; i < vector.size(); i += lane_count) {
            view.set(i, view.lanes(i) * factor);
          }
          return;
        }
        before = after;
      }
    });
    if (components.back() != 0.0) basis.push_back(std::move(vector));
    return components;
  }

  void step() {
    SplitArray image(basis[0].size());
    apply_(basis[columns.size()], image);
    columns.push_back(append(std::move(image)));
    double sum = 0;
    for (const Complex entry : columns.back()) sum += std::norm(entry);
    norm = std::max(norm, std::sqrt(sum));
  }

  [[nodiscard]] int steps() const { return static_cast<int>(columns.size()); }
  [[nodiscard]] bool exhausted() const { return columns.size() >= basis.size(); }

  std::vector<SplitArray> basis;
  std::vector<std::vector<Complex>> columns;
  double norm = 0;

 private:
  const Operator& apply_;
};

// Solves (1 - cH) y = first e₁ for Hessenberg H, by elimination from the last row, with pivoting.
std::vector<Complex> solve_hessenberg(const std::vector<std::vector<Complex>>& columns, double c,
                                      double first) {
  const int size = static_cast<int>(columns.size());
  const auto entry = [&](int row, int column) {
    return parts(double(row == column) - c * columns[column][row]);
  };
  std::vector<Complex> solution(size);
  std::vector<Complex> kept(size);
  std::vector<bool> swapped(size);
  for (int row = 0; row < size; ++row) kept[row] = joined(entry(row, size - 1));
  for (int row = size - 1; row > 0; --row) {
    const Parts<double> below = entry(row, row - 1);
    swapped[row] = std::norm(joined(below)) > std::norm(kept[row]);
    const Parts<double> factor =
        swapped[row] ? parts(kept[row]) * reciprocal(below) : below * reciprocal(parts(kept[row]));
    for (int i = 0; i < row; ++i) {
      kept[i] = joined(swapped[row] ? parts(kept[i]) - factor * entry(i, row - 1)
                                    : entry(i, row - 1) - factor * parts(kept[i]));
    }
    solution[row] = joined(factor);
  }
  // The matrix is now upper triangular, so only its first unknown is not zero: undo the steps.
  Parts<double> carried = reciprocal(parts(kept[0])) * first;
  for (int row = 1; row < size; ++row) {
    const Parts<double> other = parts(-solution[row]) * carried;
    solution[row - 1] = joined(swapped[row] ? other : carried);
    if (!swapped[row]) carried = other;
  }
  solution[size - 1] = joined(carried);
  return solution;
}

Resolvent::Solution solve_projected(const Arnoldi& arnoldi, double c, double source_length) {
  Resolvent::Solution solution{solve_hessenberg(arnoldi.columns, c, source_length), 0, 0};
  for (const Complex coefficient : solution.coefficients) solution.length += std::norm(coefficient);
  solution.length = std::sqrt(solution.length);
  solution.residual = modulus(c * arnoldi.columns.back().back() * solution.coefficients.back());
  return solution;
}

constexpr std::size_t max_dense_size = 1200;

// Replaces a solution on which the iteration stalled. It becomes one more vector of the basis.
void solve_densely(const Operator& apply, const SplitArray& source, double c,
                   std::vector<SplitArray>& basis, Resolvent::Solution& solution) {
  const std::size_t size = source.size();
  std::vector<Complex> matrix(size * size);
  std::vector<Complex> right(size);
  SplitArray vector(size);
  SplitArray image(size);
  for (std::size_t j = 0; j < size; ++j) {
    vector.set(j, 1.0);
    apply(vector, image);
    vector.set(j, 0.0);
    for (std::size_t i = 0; i < size; ++i) matrix[j * size + i] = double(i == j) - c * image[i];
    right[j] = source[j];
  }
  const auto found = solve_by_lu(static_cast<int>(size), std::move(matrix), right);
  if (!found) return;
  for (std::size_t i = 0; i < size; ++i) vector.set(i, (*found)[i]);
  apply(vector, image);
  solution = {std::vector<Complex>(basis.size() + 1), length(vector),
              length(combine({source, vector, image}, {1.0, -1.0, c}))};
  solution.coefficients.back() = 1;
  basis.push_back(std::move(vector));
}

// The same vector on every run and platform, with a share of every eigenvector.
SplitArray scattered_vector(int size, std::uint64_t& state) {
  const auto next = [&state] {
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<double>(state >> 11U) * 0x1p-53 - 0.5;
  };
  SplitArray vector(size);
  for (int i = 0; i < size; ++i) vector.set(i, next());
  return vector;
}

// The part of A x that lies outside the space, for x with these coefficients.
double ritz_residual(const Arnoldi& arnoldi, const std::vector<Complex>& coefficients) {
  double sum = 0;
  for (std::size_t row = coefficients.size(); row < arnoldi.basis.size(); ++row) {
    Complex component = 0;
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      if (row < arnoldi.columns[k].size()) component += arnoldi.columns[k][row] * coefficients[k];
    }
    sum += std::norm(component);
  }
  return std::sqrt(sum);
}

std::vector<Eigenpair> ritz_pairs(const Arnoldi& arnoldi, int count) {
  const std::size_t size = arnoldi.columns.size();
  std::vector<Complex> matrix(size * size);
  for (std::size_t k = 0; k < size; ++k) {
    const std::vector<Complex>& column = arnoldi.columns[k];
    std::copy_n(column.begin(), std::min(size, column.size()), &matrix[k * size]);
  }
  return largest_eigenpairs(matrix, static_cast<int>(size), count);
}

}  // namespace

Complex bilinear(const SplitArray& a, const SplitArray& b) {
  Complex result;
  vectorised([&] { result = dot<false>(a, b); });
  return result;
}

double length(const SplitArray& a) {
  double result = 0;
  vectorised([&] { result = std::sqrt(dot<true>(a, a).real()); });
  return result;
}

SplitArray combine(const std::vector<SplitArray>& vectors,
                   const std::vector<Complex>& coefficients) {
  SplitArray sum(vectors[0].size());
  vectorised([&] {
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      add_multiple(coefficients[k], vectors[k], sum);
    }
  });
  return sum;
}

Resolvent solve_shifted(const Operator& apply, const SplitArray& source,
                        const std::vector<double>& couplings, double tolerance, int max_steps) {
  Arnoldi arnoldi(apply);
  const double source_length = arnoldi.append(source).back().real();
  Resolvent resolvent{{}, std::vector<Resolvent::Solution>(couplings.size()), 0};
  if (arnoldi.basis.empty()) {
    resolvent.basis.emplace_back(source.size());
    return resolvent;
  }
  // The strongest coupling is the slowest as a rule, so the others are tried only once it is done.
  std::vector<std::size_t> waiting(couplings.size());
  for (std::size_t i = 0; i < waiting.size(); ++i) waiting[i] = i;
  std::sort(waiting.begin(), waiting.end(), [&](std::size_t i, std::size_t j) {
    return std::abs(couplings[i]) < std::abs(couplings[j]);
  });
  while (!waiting.empty()) {
    arnoldi.step();
    const bool last = arnoldi.exhausted() || arnoldi.steps() >= max_steps;
    while (!waiting.empty()) {
      Resolvent::Solution& solution = resolvent.solutions[waiting.back()];
      solution = solve_projected(arnoldi, couplings[waiting.back()], source_length);
      if (!last && !(solution.residual <= tolerance * source_length)) break;
      waiting.pop_back();
    }
  }
  resolvent.basis = std::move(arnoldi.basis);
  resolvent.operator_norm = arnoldi.norm;
  for (std::size_t k = 0; k < couplings.size() && source.size() <= max_dense_size; ++k) {
    if (resolvent.solutions[k].residual > tolerance * source_length) {
      solve_densely(apply, source, couplings[k], resolvent.basis, resolvent.solutions[k]);
    }
  }
  return resolvent;
}

std::vector<RitzPair> dominant_eigenpairs(const Operator& apply, int size, int count,
                                          double tolerance, int multiplicity) {
  Arnoldi arnoldi(apply);
  std::uint64_t state = 1;
  for (int k = 0; k < multiplicity; ++k) {
    // One application removes what lies outside the operator's range, padding included.
    SplitArray start(size);
    apply(scattered_vector(size, state), start);
    arnoldi.append(std::move(start));
  }
  const int max_steps = std::min(size, 120 + 5 * count + 15 * multiplicity);
  int next_check = count + multiplicity * (2 + static_cast<int>(-0.3 * std::log(tolerance)));
  std::vector<Eigenpair> pairs;
  while (!arnoldi.exhausted()) {
    arnoldi.step();
    const bool last = arnoldi.exhausted() || arnoldi.steps() >= max_steps;
    if (arnoldi.steps() < next_check && !last) continue;
    pairs = ritz_pairs(arnoldi, count);
    double excess = 0;
    for (const Eigenpair& pair : pairs) {
      const double allowed = tolerance * modulus(pair.value) + epsilon * arnoldi.norm;
      excess = std::max(excess, ritz_residual(arnoldi, pair.vector) / allowed);
    }
    if (last || !(excess > 1)) break;
    next_check =
        arnoldi.steps() +
        std::max(1 + static_cast<int>(0.4 * std::log(excess)) * multiplicity, arnoldi.steps() / 8);
  }
  std::vector<RitzPair> result;
  result.reserve(count);
  for (const Eigenpair& pair : pairs) {
    result.push_back({pair.value, combine(arnoldi.basis, pair.vector),
                      ritz_residual(arnoldi, pair.vector) + 4 * epsilon * arnoldi.norm});
  }
  result.resize(count, {0.0, SplitArray(size), infinity});
  return result;
}

}  // namespace secondsheet
