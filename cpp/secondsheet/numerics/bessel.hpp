// Modified Bessel functions of a complex argument with Re x ≥ 0, without their exponential growth.
#pragma once

#include "secondsheet/numerics/lanes.hpp"

namespace secondsheet {

inline constexpr int bessel_batch = 16;

/// exp(-x) I_(n+1)(x) / x for n = 0 to `top`, as [n][bessel_batch].
void scaled_bessel_i(const std::array<Complex, bessel_batch>& x, int top, SplitView<double> result);

/// exp(-x) i_l(x) = ½ ∫ dy P_l(y) exp(-x (1 - y)).
Complex scaled_spherical_bessel_i(int l, Complex x);

}  // namespace secondsheet
