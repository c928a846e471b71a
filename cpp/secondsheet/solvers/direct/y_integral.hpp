// The integrals of one exchange over y and ψ, in closed form and for many nodes at once.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::direct {

/// k_l = ½ ∫ dy P_l(y) / (D + B (1 - y)), the exchange between (R, Z) and (r, z) in one wave.
///
/// D = (R - r)² + β² + 2Rr · gap and B = 2Rr · sines, where gap = 1 - zZ - sS and sines = sS.
/// For l = 0 this is the paper's pair of inverse hyperbolic tangents.
class YIntegral {
 public:
  explicit YIntegral(int l) : l_(l) {}

  /// Fills real() and imag() with k_l at each pair of `gaps` and `sines`.
  void evaluate(Complex outer, Complex inner, double beta, const std::vector<double>& gaps,
                const std::vector<double>& sines);

  [[nodiscard]] const double* real() const { return work_.data(); }
  [[nodiscard]] const double* imag() const { return work_.data() + count_; }

 private:
  int l_;
  std::size_t count_ = 0;
  std::vector<double> work_;
};

}  // namespace secondsheet::direct
