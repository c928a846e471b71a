// A quark's nearest pole, from beside it.
//
// Where the gluon has a massless pole, that of the quark is also a branch point of its self-energy,
// and no integral reaches it. But the branch point is weak, as δ³ ln δ, so a polynomial through the
// values on a line nearby continues to it, and ever better as the line comes closer.
#pragma once

#include <optional>

#include "secondsheet/systems/quarks/quark.hpp"

namespace secondsheet::quarks {

struct NearestPole {
  QuarkPole pole;  ///< with Im mass ≥ 0
  double doubt;    ///< the change of its mass with the polynomial's degree
};

/// From the edge of a frame with an imaginary shift.
std::optional<NearestPole> nearest_pole(const ShiftedQuark& frame);

/// The pole at a zero p of B + sign · i A p, whose derivative by p is `slope`.
QuarkPole pole_at(Complex p, int sign, Complex slope);

/// It and its conjugate, if that is another.
std::vector<QuarkPole> with_conjugate(const QuarkPole& pole);

}  // namespace secondsheet::quarks
