// Legendre functions.
#pragma once

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// P_l(x).
double legendre_p(int l, double x);

/// Q_l(1 + 1/y) / y = ½ ∫ dx P_l(x) / (1 + y (1 - x)), which is regular at y = 0.
///
/// The cut is y ≤ -1/2, where the sign of Im y picks the side.
Complex scaled_legendre_q(int l, Complex y);

}  // namespace secondsheet
