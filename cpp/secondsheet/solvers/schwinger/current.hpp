// The elastic form factor of a state with one particle charged:
//   F = (16π²)⁻¹ ∫ dA du dx dx' u(1 - u) H(Au, x) H(A(1 - u), x') exp(-A(s(y) + Q²ζ))
//                 × (3y - 1 + Ay(m₂² - (1 - y)²M² - Q²ζ)),
// with y = ux + (1 - u)x' and ζ = u(1 - u)(1 - x)(1 - x').
#pragma once

#include "secondsheet/solvers/schwinger/weight.hpp"

namespace secondsheet::schwinger {

/// Q² enters only through w = Aζ, so one integral gives a density in w that serves every Q².
class Current {
 public:
  /// It serves Q² from `lowest`, which is at most 0, to `highest`.
  Current(const State& state, const Weight& weight, int particle, double lowest, double highest,
          double depth);

  /// F, and the same sum over moduli.
  [[nodiscard]] std::array<double, 2> at(double q_squared) const;
  /// dF/dQ² at 0.
  [[nodiscard]] double slope() const;

 private:
  struct Bin {
    double w;
    double plain;
    double times_y;
  };
  double lowest_;
  std::vector<Bin> bins_;
};

}  // namespace secondsheet::schwinger
