// The eigenvalues of the matrix of Arnoldi's method, and a few of its eigenvectors.
//
// Eigen finds the whole Schur form, which takes longer than the steps that made the matrix.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// A complex matrix with nothing below its first subdiagonal.
class Hessenberg {
 public:
  /// None if the column-major `matrix`, which must outlive it, has other entries.
  static std::optional<Hessenberg> of(const std::vector<Complex>& matrix, int size);

  /// By the QR algorithm. Empty if that does not converge.
  [[nodiscard]] std::vector<Complex> eigenvalues() const;

  /// Of unit length, by inverse iteration. Empty unless its residual is at rounding.
  [[nodiscard]] std::vector<Complex> eigenvector(Complex value) const;

 private:
  Hessenberg(const Complex* entries, int size) : entries_(entries), size_(size) {}

  const Complex* entries_;
  int size_;
  double norm_ = 0;
};

}  // namespace secondsheet
