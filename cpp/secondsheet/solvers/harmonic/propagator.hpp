// The product of the two propagators, which is diagonal in r and mixes the harmonics.
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"
#include "secondsheet/systems/scalars/kinematics.hpp"

namespace secondsheet::harmonic {

/// r³ dr G₀ at each node, as series in U_k(z).
///
/// The product of two series Σ w^k U_k is Σ U_k (w₁^k + w₁^(k-1) w₂ + ... + w₂^k) / (1 - w₁w₂).
struct PropagatorSeries {
  PropagatorSeries(const Model& model, const Kinematics& kinematics, const Grid& grid);

  int stride;
  std::vector<SplitArray> pairs;  ///< for each pair of poles: the first terms, the w₁, the w₂
  Buffer<double> sizes;           ///< the sum of the moduli of the first terms
  Buffer<double> ratios;          ///< the largest |w|²
};

/// r³ dr G_nn'(r), with G_nn' = ∫ dz √(1 - z²) φ_nl φ_n'l G₀ in closed form.
class TwoBodyPropagator {
 public:
  /// `layout` must outlive it.
  TwoBodyPropagator(const PropagatorSeries& series, const Basis& basis, const Layout& layout);

  /// y_n(r) = Σ_n' r³ dr G_nn'(r) x_n'(r).
  void apply(SplitView<const double> x, SplitView<double> y) const;

  /// Factors s_n(r) such that the matrix is at most about s_n s_n' in size; 0 at padding.
  [[nodiscard]] const Buffer<double>& scales() const { return scales_; }

 private:
  const Layout& layout_;
  SplitArray matrix_;  ///< [group of lanes][n][n' ≤ n][lane]
  Buffer<double> scales_;
};

}  // namespace secondsheet::harmonic
