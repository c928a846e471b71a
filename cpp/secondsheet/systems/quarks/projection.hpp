// A meson's equation between a few fixed amplitudes, at many masses below the threshold.
//
// Eigenvalues have branch points wherever two of them meet. These matrices have only those of the
// two quarks, so they are what can be continued past the threshold.
#pragma once

#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::quarks {

/// Each matrix is given row by row, between amplitudes Γ_i = -𝒦[χ_i] of falling importance. Those
/// are real, so that the conjugate mass has the conjugate matrices.
struct Projection {
  int size = 0;
  std::vector<double> importances;  ///< how much of the states each amplitude has added
  std::vector<Complex> images;      ///< [mass]: -𝒦 G, of which the Γ_i are an orthonormal basis
  std::vector<Complex> loops;       ///< [mass]: ∫ Γ_i G Γ_j
  std::vector<Complex> overlaps;    ///< [orbital]: the parts of ∫ Γ_i χ_j
};

/// Two quarks at each of the masses, on one grid. They serve every wave up to J = 2, or to that of
/// the meson that they were made for.
class SampledQuarks {
 public:
  /// The masses M - iΓ/2 lie along a path, which starts on the real axis.
  SampledQuarks(const Meson& meson, const std::vector<Complex>& masses, double depth, int threads);

  /// The depth that it could afford.
  [[nodiscard]] double depth() const { return grid_->depth; }

  /// The amplitudes span the first `count` states at each of the `chosen` masses.
  [[nodiscard]] Projection project(const Meson& meson, const std::vector<int>& chosen, int count,
                                   int threads) const;

 private:
  GridNeeds needs_;
  std::shared_ptr<const GluonGrid> grid_;
  std::vector<std::array<Samples, 2>> quarks_;
};

}  // namespace secondsheet::quarks
