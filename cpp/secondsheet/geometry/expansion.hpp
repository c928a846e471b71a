// A pole in O(4) harmonics: 1/(R² + r² + α² - 2RrΩ) = leading · Σ_n ratio^n U_n(Ω).
#pragma once

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet {

/// With S± = √((R ± r)² + α²): leading = 2/(R² + r² + α² + S₊S₋) and ratio = R r · leading.
///
/// As functions of r both are continued from r = ∞ with vertical cuts, upward from ±R + iα and
/// downward from ±R - iα. Where that crosses the curves f_±, |ratio| exceeds 1.
struct Expansion {
  Parts<double> leading;
  Parts<double> ratio;
};

namespace detail {

// √a √b with principal roots, from one root: the product leaves the right half plane only if a and
// b lie on the same side of the real axis, and then stays on that side.
inline Parts<double> product_of_roots(Parts<double> a, Parts<double> b) {
  Parts<double> root = principal_root(a * b);
  const double side_a = std::copysign(1.0, a.im);
  const double side_b = std::copysign(1.0, b.im);
  return root * (side_a == side_b ? side_a * std::copysign(1.0, root.im) : 1.0);
}

inline Expansion from_root(Parts<double> centre, Parts<double> r, Parts<double> sum,
                           Parts<double> root) {
  Parts<double> leading = reciprocal(sum + root) * 2.0;
  return {leading, centre * r * leading};
}

}  // namespace detail

/// For a real mass, as in the kernel.
inline Expansion expand_exchange(Parts<double> centre, Parts<double> r, double beta) {
  Parts<double> mass_squared{beta * beta, 0};
  Parts<double> plus = (centre + r) * (centre + r) + mass_squared;
  Parts<double> minus = (centre - r) * (centre - r) + mass_squared;
  return detail::from_root(centre, r, (plus + minus) * 0.5, detail::product_of_roots(plus, minus));
}

/// For a complex mass, in factors that keep their digits when a branch point nears the origin.
SECONDSHEET_INLINE Expansion expand_pole(Parts<double> centre, Parts<double> r,
                                         Parts<double> mass) {
  Parts<double> i_centre{-centre.im, centre.re};
  Parts<double> i_r{-r.im, r.re};
  Parts<double> above = mass - i_centre;
  Parts<double> below = mass + i_centre;
  Parts<double> root = detail::product_of_roots(above + i_r, below - i_r) *
                       detail::product_of_roots(below + i_r, above - i_r);
  return detail::from_root(centre, r, r * r + above * below, root);
}

/// The ratio of a cut at r: w for a propagator, h for an exchange.
inline Complex ratio_at(const Cut& cut, Complex r) {
  return joined(expand_pole(parts(cut.centre), parts(r), parts(cut.mass)).ratio);
}

}  // namespace secondsheet
