// The product of the two propagators, which is diagonal in r and mixes the harmonics.
#pragma once

#include <vector>

#include "model/kinematics.hpp"
#include "solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

/// r³ dr G_nn'(r), with G_nn' = ∫ dz √(1 - z²) φ_nl φ_n'l G₀ in closed form.
class TwoBodyPropagator {
 public:
  TwoBodyPropagator(const Model& model, const Kinematics& kinematics, const Grid& grid,
                    const Basis& basis);

  /// y_n(r) = Σ_n' r³ dr G_nn'(r) x_n'(r).
  void apply(SplitView<const double> x, SplitView<double> y) const;

  /// Factors s_n(r) such that the matrix is at most about s_n s_n' in size; 0 at padding.
  [[nodiscard]] const std::vector<double>& scales() const { return scales_; }

 private:
  int stride_;
  int harmonics_;
  SplitArray matrix_;  ///< [group of lanes][n][n' ≤ n][lane]
  std::vector<double> scales_;
};

}  // namespace secondsheet::harmonic
