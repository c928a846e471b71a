// Legendre functions.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// P_l(x).
template <class Scalar>
Scalar legendre_p(int l, Scalar x) {
  Scalar previous = 0;
  Scalar current = 1;
  for (int n = 1; n <= l; ++n) {
    const Scalar next = ((2.0 * n - 1) * x * current - (n - 1.0) * previous) / double(n);
    previous = current;
    current = next;
  }
  return current;
}

/// Q_l(1 + 1/y) / y = ½ ∫ dx P_l(x) / (1 + y (1 - x)), which is regular at y = 0.
///
/// The cut is y ≤ -1/2, where the sign of Im y picks the side.
Complex scaled_legendre_q(int l, Complex y);

/// The Legendre functions P_l^m(y) up to l = `top`, each with a square whose integral is 1. Those
/// with l < m are 0.
std::vector<double> legendre_row(int m, int top, double y);

}  // namespace secondsheet
