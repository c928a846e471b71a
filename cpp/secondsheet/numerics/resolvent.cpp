#include "secondsheet/numerics/resolvent.hpp"

#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/lu.hpp"

namespace secondsheet {
namespace {

struct Scratch {
  std::vector<Complex> kept;
  std::vector<char> swapped;
};

// Solves (1 - cH) y = first e₁ for Hessenberg H, by elimination from the last row, with pivoting.
std::vector<Complex> solve_hessenberg(const std::vector<std::vector<Complex>>& columns, double c,
                                      double first, Scratch& scratch) {
  const int size = static_cast<int>(columns.size());
  const auto entry = [&](int row, int column) {
    return parts(double(row == column) - c * columns[column][row]);
  };
  std::vector<Complex> solution(size);
  std::vector<Complex>& kept = scratch.kept;
  std::vector<char>& swapped = scratch.swapped;
  kept.resize(size);
  swapped.resize(size);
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

Resolvent::Solution solve_projected(const Arnoldi& arnoldi, double c, double source_length,
                                    Scratch& scratch) {
  Resolvent::Solution solution{solve_hessenberg(arnoldi.columns, c, source_length, scratch), 0, 0};
  solution.length = length(solution.coefficients);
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
    check_interrupt();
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

}  // namespace

Resolvent solve_shifted(const Operator& apply, const SplitArray& source,
                        const std::vector<double>& couplings, double tolerance, int max_steps,
                        Relaxation relaxation) {
  Arnoldi arnoldi(apply);
  const double source_length = arnoldi.append(source).back().real();
  Resolvent resolvent{{}, std::vector<Resolvent::Solution>(couplings.size()), 0};
  if (arnoldi.basis.empty() || couplings.empty()) {
    resolvent.basis.emplace_back(source.size());
    return resolvent;
  }
  const auto by_size = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const auto strongest = std::max_element(couplings.begin(), couplings.end(), by_size);
  const auto is_relaxed = [&] {
    return !arnoldi.exhausted() && std::abs(*strongest) * arnoldi.norm < relaxation.max_strength;
  };
  // The strongest coupling is the slowest as a rule, so the others are tried only once it is done.
  std::size_t slowest = strongest - couplings.begin();
  double goal = 0;
  Scratch scratch;
  for (bool done = false; !done;) {
    arnoldi.step();
    const bool last = arnoldi.exhausted() || arnoldi.steps() >= max_steps;
    goal = std::max(tolerance, is_relaxed() ? relaxation.tolerance : 0.0) * source_length;
    done = true;
    for (std::size_t tried = 0; done && tried < couplings.size(); ++tried) {
      check_interrupt();
      Resolvent::Solution& solution = resolvent.solutions[slowest];
      solution = solve_projected(arnoldi, couplings[slowest], source_length, scratch);
      done = last || solution.residual <= goal;
      if (done) slowest = (slowest + 1) % couplings.size();
    }
  }
  const bool met = std::all_of(resolvent.solutions.begin(), resolvent.solutions.end(),
                               [&](const auto& solution) { return solution.residual <= goal; });
  resolvent.relaxed = met && is_relaxed();
  const bool with_remainder =
      resolvent.relaxed || (met && relaxation.with_remainder && !arnoldi.exhausted());
  resolvent.basis = std::move(arnoldi.basis);
  resolvent.operator_norm = arnoldi.norm;
  for (std::size_t k = 0; k < couplings.size(); ++k) {
    Resolvent::Solution& solution = resolvent.solutions[k];
    if (with_remainder) {
      solution.remainder =
          couplings[k] * arnoldi.columns.back().back() * solution.coefficients.back();
    } else if (solution.residual > goal && source.size() <= max_dense_size) {
      solve_densely(apply, source, couplings[k], resolvent.basis, solution);
    }
  }
  return resolvent;
}

Resolvent improve_guess(const Operator& apply, const SplitArray& source, double coupling,
                        SplitArray guess, double tolerance, int max_steps, Relaxation relaxation) {
  SplitArray image(guess.size());
  apply(guess, image);
  SplitArray residual = source;
  add_multiple(-1.0, guess, residual);
  add_multiple(coupling, image, residual);
  const double gain = length(source) / (length(residual) + 1e-300);
  relaxation.tolerance *= gain;
  Resolvent resolvent =
      solve_shifted(apply, residual, {coupling}, tolerance * gain, max_steps, relaxation);
  resolvent.operator_norm =
      std::max(resolvent.operator_norm, length(image) / (length(guess) + 1e-300));
  resolvent.basis.insert(resolvent.basis.begin(), std::move(guess));
  Resolvent::Solution& solution = resolvent.solutions[0];
  solution.coefficients.insert(solution.coefficients.begin(), 1.0);
  solution.length = length(combine(resolvent.basis, solution.coefficients));
  return resolvent;
}

}  // namespace secondsheet
