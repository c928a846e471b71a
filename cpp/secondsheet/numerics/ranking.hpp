// Which eigenvalues of an operator come first.
#pragma once

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

struct Ranking {
  /// 0 ranks by modulus. +1 or -1 ranks by that times the real part.
  int direction = 0;
  /// Of an eigenvalue whose rank is below this, nothing more needs to be known.
  double floor = -infinity;

  [[nodiscard]] double of(Complex value) const {
    return direction == 0 ? modulus(value) : direction * value.real();
  }
};

}  // namespace secondsheet
