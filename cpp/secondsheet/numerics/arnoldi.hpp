// Vectors of an operator that is given only by its action, and their Krylov spaces.
//
// The work on long vectors is shared with the thread's `Team`.
#pragma once

#include <functional>
#include <vector>

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet {

/// Writes A x into y. Both have the operator's size, a multiple of the lane count.
using Operator = std::function<void(const SplitArray& x, SplitArray& y)>;

/// For a size that is a multiple of the lane count.
SplitArray zeros(std::size_t size);

/// Σ a_i b_i, with no conjugation.
Complex bilinear(const SplitArray& a, const SplitArray& b);

/// Σ a_i* b_i.
Complex overlap(const SplitArray& a, const SplitArray& b);

/// Σ |a_i b_i|.
double absolute_overlap(const SplitArray& a, const SplitArray& b);

/// The Euclidean length.
double length(const SplitArray& a);
double length(const std::vector<Complex>& a);

/// y += factor x.
void add_multiple(Complex factor, const SplitArray& x, SplitArray& y);

/// y_i = common · factors_i x_i, where y may be x.
void multiply(const Buffer<double>& factors, const SplitArray& x, SplitArray& y, double common = 1);

inline SplitArray scaled(SplitArray x, const Buffer<double>& factors, double common = 1) {
  multiply(factors, x, x, common);
  return x;
}

/// Σ coefficients_k vectors_k, over as many vectors as there are coefficients.
SplitArray combine(const std::vector<SplitArray>& vectors,
                   const std::vector<Complex>& coefficients);

/// An orthonormal basis of the Krylov space of one or more start vectors, and A in that basis.
class Arnoldi {
 public:
  explicit Arnoldi(const Operator& apply) : apply_(apply) {}

  /// Orthonormalises `vector` into the basis, and returns its components. One that adds no new
  /// direction is left out, and its last component is 0.
  std::vector<Complex> append(SplitArray vector);

  /// Applies A to the next vector of the basis, which adds a column.
  void step();

  [[nodiscard]] int steps() const { return static_cast<int>(columns.size()); }
  [[nodiscard]] bool exhausted() const { return columns.size() >= basis.size(); }

  std::vector<SplitArray> basis;
  std::vector<std::vector<Complex>> columns;
  double norm = 0;  ///< an estimate of ‖A‖

 private:
  const Operator& apply_;
};

}  // namespace secondsheet
