// What the fermions' propagators add to an equation: a numerator, and spinors on shell.
#pragma once

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/systems/fermions/dirac.hpp"

namespace secondsheet::fermions {

/// m - i k̸ from each side of the algebra. With two fermions there must be one channel only.
std::vector<Monomial> numerator_of(const DiracAlgebra& algebra,
                                   const std::vector<Channel>& channels);

/// The amplitudes of a state, in a channel that is on shell. The equation has its numerator.
std::vector<Complex> spinor_of(const DiracAlgebra& algebra, const SpinState& state,
                               const Equation& equation, int channel);

/// The sign of a structure in the mirror image at t*, which has the other sign of i k̸.
inline double mirror_sign(const DiracAlgebra& algebra, std::size_t structure) {
  return (algebra.structures[structure].l + algebra.structures[0].l) % 2 == 1 ? -1 : 1;
}

}  // namespace secondsheet::fermions
