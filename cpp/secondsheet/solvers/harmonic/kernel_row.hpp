// The kernel from the nodes to one momentum outside the grid.
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

struct KernelRow {
  /// For the outer `radius` in one channel. If `corrected`, a sum over the nodes reaches
  /// exp(-depth) even though the grid ignores the branch points of these entries.
  KernelRow(const std::vector<Term>& terms, const Grid& grid, const std::vector<Basis>& bases,
            int channel, Complex radius, double depth, bool corrected = false,
            bool levels_off = false);

  SplitArray entries;    ///< C k_n(radius, r_j), as [structure][harmonic][stride]
  Buffer<double> falls;  ///< the largest squared factor from one harmonic to the next, by node
};

/// The harmonics of a state on shell that has these amplitudes, as [structure][harmonic].
std::vector<Complex> harmonics_on_shell(const std::vector<Basis>& bases, const OnShell& state,
                                        const std::vector<Complex>& amplitudes);

}  // namespace secondsheet::harmonic
