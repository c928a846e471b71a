// Gauss-Chebyshev nodes in z, at which a G that is no sum of poles is multiplied out.
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/mesh.hpp"

namespace secondsheet::harmonic {

/// Node k of the rule of this order, by decreasing z, as the angle arccos z.
inline double chebyshev_angle(int k, int order) { return pi * (k + 1) / (order + 1); }

/// What that rule leaves out of ∫ dz √(1 - z²)/(z_p - z), where w + 1/w = 2z_p and w is continued
/// along the path. With this weight a pole is one more node, on either side of the real axis.
Complex weight_of_pole(Complex w, int order);

/// Values at the nodes are [structure][angle][node].
class AngularRule {
 public:
  /// A `folded` rule has only the nodes at z > 0, for functions of definite parity. Its order is
  /// even.
  AngularRule(const Components& components, int order, bool folded);

  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] SplitArray values_of(const SplitArray& harmonics) const;
  [[nodiscard]] SplitArray harmonics_of(const SplitArray& values) const;

 private:
  Components components_;
  int size_;
  std::vector<double> synthesis_;  ///< [angle][component]
  std::vector<double> analysis_;   ///< [component][angle]
};

}  // namespace secondsheet::harmonic
