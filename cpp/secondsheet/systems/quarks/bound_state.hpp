// A meson of real mass: the M below the quarks' poles at which an eigenvalue is 1.
//
// Its amplitude has 3 tr ∫ Γ̄ χ |dλ/dM²| = 1, so that the pion's decay constant is near 0.131 GeV.
#pragma once

#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::quarks {

/// The real axis alone does not tell which state is which, as complex ones may lie below.
class Unnumbered : public Inaccessible {
 public:
  using Inaccessible::Inaccessible;
};

/// For eigenvalue number `request.count`: M², the decay constant, and the same overlap without γ_μ
/// and 1/M. Then come the factors of the structures in Γ at each (|q|, z), as [point][structure].
///
/// With `anatomy`, the sign of the norm and the share of each orbital in it, from 0 to J + 1, stand
/// before those factors.
///
/// The overlaps are 0 where J^PC allows none. A massless state meets the tolerance in M² over the
/// threshold's. Throws Inaccessible if there is no such state below the poles.
///
/// It is also the state of that number by mass, or else Unnumbered is thrown. A caller that has
/// found the state by other means gives its `mass`, to about five digits.
std::vector<Estimate> bound_state(const Meson& meson, const Request& request,
                                  const std::vector<std::array<double, 2>>& points,
                                  std::optional<double> mass = std::nullopt, bool anatomy = false);

}  // namespace secondsheet::quarks
