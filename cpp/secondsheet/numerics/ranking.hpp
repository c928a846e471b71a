// Which eigenvalues of an operator come first.
#pragma once

#include <algorithm>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

struct Ranking {
  /// 0 ranks by modulus. +1 or -1 ranks by that times the real part.
  int direction = 0;
  /// Of an eigenvalue whose rank is below this, nothing more needs to be known.
  double floor = -infinity;
  /// If only the factors 1 - coupling · λ are wanted, each may have a relative error of `slack`
  /// times the tolerance.
  double coupling = 0;
  double slack = 0;
  /// About how many lie above the floor, and one more, if the count is only an upper limit; or 0.
  int expected = 0;

  /// The factor by which the relative error of this eigenvalue may exceed the tolerance.
  [[nodiscard]] double leniency(Complex value) const {
    const Complex z = coupling * value;
    return std::max(1.0, slack * std::min(modulus(1.0 - z) / (modulus(z) + 1e-300), 4.0));
  }

  /// Whether only its factor 1 - coupling · λ is wanted, and that is too far from 0 to wind round
  /// it.
  [[nodiscard]] bool is_faded(Complex value) const {
    return slack > 0 && std::abs(coupling) * of(value) < 0.7;
  }

  [[nodiscard]] double of(Complex value) const {
    return direction == 0 ? modulus(value) : direction * value.real();
  }
};

}  // namespace secondsheet
