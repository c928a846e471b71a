// The few nodes in z at which the unknown amplitude is held, and its interpolation between them.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::direct {

/// A point z = sin ϑ, with s = √(1 - z²) = cos ϑ and its weight in ∫ dz √(1 - z²).
struct ZNode {
  double z;
  double s;
  double weight;
};

/// The node at the latitude ϑ of a rule in ϑ.
inline ZNode z_node(double latitude, double weight) {
  const double s = std::cos(latitude);
  return {std::sin(latitude), s, weight * s * s};
}

/// The plain Gauss rule for ∫ dz √(1 - z²), whose nodes are evenly spaced in ϑ.
std::vector<ZNode> plain_z_rule(int size);

/// A partial wave is s^l times a smooth function of z, which is interpolated at Gauss nodes.
///
/// The cardinal function L_j(z) is s^l times a polynomial, and vanishes at every node but the j-th.
/// With these nodes ∫ dz √(1 - z²) L_j L_k = δ_jk. An amplitude is held as its coefficients of L_j.
class ZGrid {
 public:
  /// A `folded` grid holds even functions, by `size` nodes with z > 0.
  ZGrid(int size, int l, bool folded);

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] int l() const { return l_; }
  [[nodiscard]] bool folded() const { return folded_; }
  /// The degree of the polynomials in z.
  [[nodiscard]] int degree() const { return (folded_ ? 2 : 1) * (size() - 1); }
  [[nodiscard]] const ZNode& node(int j) const { return nodes_[j]; }
  /// The coefficient of L_j in a function that is 1 at node j.
  [[nodiscard]] double coefficient(int j) const { return std::sqrt(nodes_[j].weight); }

  /// Writes every L_j(z), at a real or complex z.
  template <class Scalar>
  void cardinals(Scalar z, Scalar s, Scalar* values) const {
    const Scalar variable = folded_ ? z * z : z;
    Scalar product = 1;
    for (int power = 0; power < l_; ++power) product *= s;
    for (int j = 0; j < size(); ++j) {
      values[j] = product * scales_[j];
      product *= variable - roots_[j];
    }
    product = 1;
    for (int j = size() - 1; j >= 0; --j) {
      values[j] *= product;
      product *= variable - roots_[j];
    }
  }

 private:
  int l_;
  bool folded_;
  std::vector<ZNode> nodes_;
  std::vector<double> roots_;  // z, or z² if folded
  std::vector<double> scales_;
};

}  // namespace secondsheet::direct
