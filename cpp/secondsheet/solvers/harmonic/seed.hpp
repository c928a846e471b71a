// A solution carried from one grid to the next, where it needs only a step or two of iteration.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"

namespace secondsheet::harmonic {

struct Seed {
  std::vector<Panel> panels;
  Layout layout;
  int structures;
  SplitArray amplitude;  ///< Ψ of each structure in that layout, and then any entries that belong
                         ///< to no node
};

/// The seed's polynomials at the nodes of `grid`. None unless the routes are nearly the same.
std::optional<SplitArray> interpolate(const Seed& seed, const Grid& grid, const Layout& layout);

}  // namespace secondsheet::harmonic
