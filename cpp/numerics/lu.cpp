#include "numerics/lu.hpp"

#include <Eigen/LU>

namespace secondsheet {

std::optional<std::vector<Complex>> solve_by_lu(int size, std::vector<Complex> matrix,
                                                const std::vector<Complex>& sources) {
  Eigen::Map<Eigen::MatrixXcd> storage(matrix.data(), size, size);
  const Eigen::VectorXd column_sizes = storage.cwiseAbs2().colwise().maxCoeff();
  const Eigen::PartialPivLU<Eigen::Ref<Eigen::MatrixXcd>> factors(storage);
  // Eigen divides by a vanishing pivot without a word. The comparison also fails on NaN.
  if (!(storage.diagonal().cwiseAbs2().array() > epsilon * epsilon * column_sizes.array()).all()) {
    return std::nullopt;
  }
  const auto columns = static_cast<Eigen::Index>(sources.size() / size);
  std::vector<Complex> solutions(sources.size());
  Eigen::Map<Eigen::MatrixXcd> result(solutions.data(), size, columns);
  result = factors.solve(Eigen::Map<const Eigen::MatrixXcd>(sources.data(), size, columns));
  if (!result.allFinite()) return std::nullopt;
  return solutions;
}

}  // namespace secondsheet
