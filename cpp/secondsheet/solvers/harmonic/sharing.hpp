// One fill of the kernel for many energies.
//
// Below threshold the path is the real axis, and the kernel does not depend on the energy. So the
// grid of one energy can serve all in a cell around it, whose size is its distance from threshold.
// That energy depends on the cell alone, so a result does not depend on what else was asked.
#pragma once

#include <optional>

#include "secondsheet/solvers/equation.hpp"

namespace secondsheet::harmonic {

/// The equation at the energy of this one's cell that is nearest to threshold. None if the grid
/// must follow the energy, or the kernel is as quick to fill as to look up.
std::optional<Equation> nearby_equation(const Equation& equation);

}  // namespace secondsheet::harmonic
