// One fill of the kernel for many energies.
//
// Below threshold the path is the real axis, and the kernel does not depend on the energy. So the
// grid of one energy can serve all in a cell around it, whose size is its distance from threshold.
// That energy depends on the cell alone, so a result does not depend on what else was asked.
#pragma once

#include <optional>

#include "secondsheet/solvers/harmonic/route.hpp"

namespace secondsheet::harmonic {

/// The equation at the energy of this one's cell that is nearest to threshold. None if the grid
/// must follow the energy, or the kernel is as quick to fill as to look up.
std::optional<Equation> nearby_equation(const Equation& equation);

/// The routes of one energy with the kernels that were filled on them, held for its neighbours.
struct Anchor {
  Anchor(Equation own, Outline kernel, const std::vector<Course>& planned);

  /// Whether no singularity of `other`, which has the courses `moved`, has come much nearer to the
  /// routes. That never holds for a route through a branch point.
  [[nodiscard]] bool serves(const Equation& other, const std::vector<Course>& moved) const;

  Equation equation;
  Outline outline;
  std::vector<Course> courses;
  Cache fills{64};
};

}  // namespace secondsheet::harmonic
