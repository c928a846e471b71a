// One exchanged scalar, K = 1/(l² + β²).
#pragma once

#include "secondsheet/kernels/kernel.hpp"

namespace secondsheet {

/// Its harmonics are k_n = h^(n+1)/(Rr), as in `expand_exchange`, and its partial waves are
/// Legendre functions of the second kind.
class Yukawa : public Kernel {
 public:
  explicit Yukawa(double beta);

  void evaluate(std::vector<Complex>& l_squared) const override;
  void harmonics(const RadiusPairs& pairs, Degrees degrees, double depth,
                 SplitView<double> result) const override;
  [[nodiscard]] Estimate partial_wave(int l, Complex start, Complex slope) const override;
  void partial_waves(int l, const Lines& lines, double depth,
                     SplitView<double> result) const override;
  [[nodiscard]] double wave_cost() const override { return 1; }

  /// The harmonic of the first degree, and the factor from each degree to the next.
  static void series(double beta, const RadiusPairs& pairs, Degrees degrees,
                     SplitView<double> first, SplitView<double> factors);

 private:
  double beta_;
};

}  // namespace secondsheet
