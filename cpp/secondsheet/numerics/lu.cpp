#include "secondsheet/numerics/lu.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet {
namespace {

using Matrix = Eigen::Map<Eigen::MatrixXcd>;
using Permutation = Eigen::PermutationMatrix<Eigen::Dynamic>;

// Eigen's factorisation cannot be interrupted, and takes about half a second at this size.
constexpr int max_uninterrupted_size = 1000;
constexpr int panel_width = 32;
constexpr int strip_width = 256;

// The same factors, by panels of columns and with a check between the products.
Permutation factorise_in_steps(Matrix& a) {
  const int size = static_cast<int>(a.rows());
  Eigen::Transpositions<Eigen::Dynamic> swaps(size);
  for (int first = 0; first < size; first += panel_width) {
    const int width = std::min(panel_width, size - first);
    const int end = first + width;
    for (int k = first; k < end; ++k) {
      const int below = size - k - 1;
      a.col(k).tail(below + 1).cwiseAbs2().maxCoeff(&swaps[k]);
      swaps[k] += k;
      a.row(k).segment(first, width).swap(a.row(swaps[k]).segment(first, width));
      a.col(k).tail(below) *= 1.0 / a(k, k);
      for (int j = k + 1; j < end; ++j) a.col(j).tail(below) -= a(k, j) * a.col(k).tail(below);
    }
    for (int j = 0; j < size; ++j) {
      if (j >= first && j < end) continue;
      for (int k = first; k < end; ++k) std::swap(a(k, j), a(swaps[k], j));
    }
    for (int j = end; j < size; j += strip_width) {
      check_interrupt();
      const int columns = std::min(strip_width, size - j);
      auto upper = a.block(first, j, width, columns);
      a.block(first, first, width, width).triangularView<Eigen::UnitLower>().solveInPlace(upper);
      a.block(end, j, size - end, columns).noalias() -=
          a.block(end, first, size - end, width) * upper;
    }
  }
  return Permutation(swaps);
}

// Overwrites A by the L and U of PA = LU, and returns P.
Permutation factorise(Matrix& a) {
  if (a.rows() > max_uninterrupted_size) return factorise_in_steps(a);
  return Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXcd>>(a).permutationP();
}

}  // namespace

std::optional<std::vector<Complex>> solve_by_lu(int size, std::vector<Complex> matrix,
                                                const std::vector<Complex>& sources) {
  Matrix storage(matrix.data(), size, size);
  const Eigen::VectorXd column_sizes = storage.cwiseAbs2().colwise().maxCoeff();
  const Permutation permutation = factorise(storage);
  // Eigen divides by a vanishing pivot without a word. The comparison also fails on NaN.
  if (!(storage.diagonal().cwiseAbs2().array() > epsilon * epsilon * column_sizes.array()).all()) {
    return std::nullopt;
  }
  const auto columns = static_cast<Eigen::Index>(sources.size() / size);
  std::vector<Complex> solutions(sources.size());
  Matrix result(solutions.data(), size, columns);
  result = permutation * Eigen::Map<const Eigen::MatrixXcd>(sources.data(), size, columns);
  storage.triangularView<Eigen::UnitLower>().solveInPlace(result);
  storage.triangularView<Eigen::Upper>().solveInPlace(result);
  if (!result.allFinite()) return std::nullopt;
  return solutions;
}

}  // namespace secondsheet
