// Routes along which Re r falls for a while.
//
// Past the threshold of two complex poles, the path must pass below one branch point and above
// another that lies straight over it. Only an S does that.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/harmonic/route.hpp"

namespace secondsheet::harmonic {

/// The way round branch points that lie one over the other.
struct Bend {
  std::vector<const Singularity*> points;
  std::vector<Complex> corners;  ///< Re r rises from the first to the last
};

/// Those of the `gates` that no route with a rising Re r passes well, from left to right.
std::vector<Bend> find_bends(const std::vector<const Singularity*>& gates,
                             const Singularities& singularities);

/// The corners with their flips, and with one more wherever a flip changes. None unless the polygon
/// passes each of the `gates` on its proper side.
std::optional<std::vector<Corner>> wind(const std::vector<Corner>& corners,
                                        const std::vector<const Singularity*>& gates);

}  // namespace secondsheet::harmonic
