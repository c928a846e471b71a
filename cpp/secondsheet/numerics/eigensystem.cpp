#include "secondsheet/numerics/eigensystem.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>

#include "secondsheet/numerics/hessenberg.hpp"

namespace secondsheet {
namespace {

// Inverse iteration gives nearly the same vector for eigenvalues that are closer than this.
constexpr double least_gap = 1e-6;

// Their places, and the pairs with no vectors yet.
std::pair<std::vector<int>, std::vector<Eigenpair>> highest(const std::vector<Complex>& values,
                                                            int count, Ranking ranking) {
  const auto rank = [&](int i) { return ranking.of(values[i]) - 1e-7 * values[i].imag(); };
  const int size = static_cast<int>(values.size());
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int i, int j) { return rank(i) > rank(j); });
  std::vector<Eigenpair> pairs;
  for (int k = 0; k < std::min(count, size); ++k) {
    const Complex value = values[order[k]];
    double gap = modulus(value);  // the rest of a compact operator's eigenvalues lie near 0
    for (int i = 0; i < size; ++i) {
      if (i != order[k]) gap = std::min(gap, modulus(value - values[i]));
    }
    pairs.push_back({value, {}, gap});
    if (ranking.of(value) < ranking.floor) break;
  }
  return {std::move(order), std::move(pairs)};
}

// Empty where that is not to be trusted.
std::vector<Eigenpair> of_hessenberg(const Hessenberg& matrix, int count, Ranking ranking) {
  std::vector<Eigenpair> pairs = highest(matrix.eigenvalues(), count, ranking).second;
  for (Eigenpair& pair : pairs) {
    if (!(pair.gap > least_gap * modulus(pair.value))) return {};
    pair.vector = matrix.eigenvector(pair.value);
    if (pair.vector.empty()) return {};
  }
  return pairs;
}

}  // namespace

std::vector<Eigenpair> largest_eigenpairs(const std::vector<Complex>& matrix, int size, int count,
                                          Ranking ranking) {
  if (const std::optional<Hessenberg> own = Hessenberg::of(matrix, size)) {
    std::vector<Eigenpair> pairs = of_hessenberg(*own, count, ranking);
    if (!pairs.empty()) return pairs;
  }
  const Eigen::ComplexEigenSolver<Eigen::MatrixXcd> solver(
      Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size));
  if (solver.info() != Eigen::Success) return {};
  const Complex* values = solver.eigenvalues().data();
  auto [order, pairs] = highest({values, values + size}, count, ranking);
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const Complex* vector = solver.eigenvectors().col(order[k]).data();
    pairs[k].vector.assign(vector, vector + size);
  }
  return std::move(pairs);
}

}  // namespace secondsheet
