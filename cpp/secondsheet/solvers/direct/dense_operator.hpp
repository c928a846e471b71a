// The operator K G₀ of one partial wave, as a dense matrix on an (r, z) grid.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/propagators.hpp"
#include "secondsheet/solvers/direct/radial_grid.hpp"

namespace secondsheet::direct {

/// exp(-depth) is below rounding beyond this.
inline constexpr double max_depth = 36;

/// A function Ψ(r, z): size() scaled values on the grid, and last its multiple of the on-shell leg
/// K(r, z; p, 0), which is kept apart because it is peaked in z.
using Amplitude = std::vector<Complex>;

/// Every integral is (4/π) ∫ dr r³ ∫ dz √(1 - z²), and K is the kernel over 16π²c.
class DenseOperator {
 public:
  /// Integrals over z, and over the peak of the kernel, are taken to about exp(-depth).
  DenseOperator(const Problem& problem, const Route& route, const RadialGrid& radial, int z_nodes,
                double depth);
  DenseOperator(const DenseOperator&) = delete;
  DenseOperator& operator=(const DenseOperator&) = delete;

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] const std::vector<RadialNode>& radial_nodes() const { return radial_.nodes(); }
  /// The unknown at the same r and the opposite z, on a grid that is not folded.
  [[nodiscard]] int mirror(int index) const {
    return index + z_grid_.size() - 1 - 2 * (index % z_grid_.size());
  }
  /// K G₀ by columns: size() rows, and a column for each entry of an Amplitude.
  [[nodiscard]] const std::vector<Complex>& matrix() const { return matrix_; }
  /// The kernel's work so far, in units of one k_0.
  [[nodiscard]] double work() const { return kernel_.work(); }

  /// The function s^l f(z), for a smooth f.
  template <class Function>
  [[nodiscard]] Amplitude sample(const Function& function) const {
    Amplitude amplitude(size_ + 1);
    for (int index = 0; index < size_; ++index) {
      const int a = index / z_grid_.size();
      const int i = index % z_grid_.size();
      const ZNode& node = z_grid_.node(i);
      amplitude[index] =
          scales_[a] * z_grid_.coefficient(i) * std::pow(node.s, z_grid_.l()) * function(node.z);
    }
    return amplitude;
  }

  /// The vector whose product with any Φ is ∫ Φ G₀ Ψ.
  [[nodiscard]] std::vector<Complex> dual(const Amplitude& amplitude) const;

  /// The vector whose product with any Ψ is (K G₀ Ψ)(p, 0).
  [[nodiscard]] std::vector<Complex> on_shell_row() const {
    Amplitude leg(size_ + 1);
    leg.back() = 1;
    return dual(leg);
  }

  /// For each Z, the vector whose product with any Ψ is (K G₀ Ψ)(R, Z).
  std::vector<std::vector<Complex>> off_shell_rows(Complex radius,
                                                   const std::vector<double>& angles);

 private:
  // One block of K for each radial node, from the outer radius R. A block that the symmetry of K
  // gives is taken from `known`, which returns null for the others.
  template <class Known>
  std::vector<bool> fill_row(Complex outer, double depth, const Known& known, Complex* blocks);
  void fill_matrix();
  void multiply_by_propagators(const Complex* blocks, double scale, Complex* result,
                               std::size_t stride) const;

  const Problem& problem_;
  const Route& route_;
  const RadialGrid& radial_;
  ZGrid z_grid_;
  Kernel kernel_;
  double depth_;
  int size_;
  std::vector<Moments> moments_;  // times the radial measure
  std::vector<double> scales_;    // of each radial node, which balance the matrix
  std::vector<Complex> matrix_;
};

/// target += factor · source, without the branches of a complex product.
inline void add_multiple(Complex factor, const Complex* source, Complex* target, int count) {
  for (int i = 0; i < count; ++i) {
    target[i] += Complex(factor.real() * source[i].real() - factor.imag() * source[i].imag(),
                         factor.real() * source[i].imag() + factor.imag() * source[i].real());
  }
}

/// Σ a_i b_i.
Complex dot(const std::vector<Complex>& a, const std::vector<Complex>& b);

}  // namespace secondsheet::direct
