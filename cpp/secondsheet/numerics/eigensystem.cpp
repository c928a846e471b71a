#include "secondsheet/numerics/eigensystem.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace secondsheet {

std::vector<Eigenpair> largest_eigenpairs(const std::vector<Complex>& matrix, int size, int count,
                                          Ranking ranking) {
  const Eigen::ComplexEigenSolver<Eigen::MatrixXcd> solver(
      Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), size, size));
  if (solver.info() != Eigen::Success) return {};
  const auto rank = [&](int i) {
    const Complex value = solver.eigenvalues()[i];
    return ranking.of(value) - 1e-7 * value.imag();
  };
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int i, int j) { return rank(i) > rank(j); });
  std::vector<Eigenpair> pairs;
  for (int k = 0; k < std::min(count, size); ++k) {
    const Complex* vector = solver.eigenvectors().col(order[k]).data();
    const Complex value = solver.eigenvalues()[order[k]];
    double gap = modulus(value);  // the rest of a compact operator's eigenvalues lie near 0
    for (int i = 0; i < size; ++i) {
      if (i != order[k]) gap = std::min(gap, modulus(value - solver.eigenvalues()[i]));
    }
    pairs.push_back({value, {vector, vector + size}, gap});
  }
  return pairs;
}

}  // namespace secondsheet
