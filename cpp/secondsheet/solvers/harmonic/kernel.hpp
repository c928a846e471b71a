// The exchange kernel, which is diagonal in the harmonics: Σ strength · k_n(R, r).
#pragma once

#include <vector>

#include "secondsheet/solvers/harmonic/demand.hpp"
#include "secondsheet/solvers/harmonic/grid.hpp"
#include "secondsheet/solvers/harmonic/layout.hpp"

namespace secondsheet::harmonic {

/// Only k_l and the factor to the next harmonic are stored, for r ≤ R, so the matrix stays in
/// cache. On a real path they are real.
class Kernel {
 public:
  Kernel(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
         const Demand& demand);

  /// y_n(R_i) = Σ_j k_n(R_i, r_j) x_n(r_j), where x includes the weights.
  void apply(const Layout& layout, SplitView<const double> x, SplitView<double> y) const;

  /// How many harmonics the layout must have, for each group of lanes.
  [[nodiscard]] const Buffer<int>& harmonics_used() const { return harmonics_used_; }

 private:
  /// Tiles of four by four nodes, row by row, up to the diagonal ones, which are halved.
  struct Triangle {
    SplitArray values;
    SplitArray steps;
    Buffer<int> harmonics;  ///< of each tile; it does not fall along a row
  };
  struct NearRow {
    int node;
    int harmonics;
  };
  /// What product integration adds in the columns of one panel.
  struct Corrections {
    int first;
    int width;
    Buffer<NearRow> rows;
    SplitArray entries;  ///< [row][harmonic][width]
  };

  template <class Entry>
  void add_triangle(const Exchange& exchange, const Grid& grid, const Basis& basis,
                    const Demand& demand, Buffer<double>& diagonal_falls);
  template <class Entry>
  void add_corrections(const Exchange& exchange, const Grid& grid, const Basis& basis,
                       const Demand& demand, const Buffer<double>& diagonal_falls);
  template <class Entry>
  void accumulate(const Layout& layout, SplitView<const double> x, SplitView<double> y) const;

  int groups_;  ///< of lanes
  bool real_;
  std::vector<Triangle> triangles_;
  std::vector<Corrections> corrections_;
  Buffer<int> harmonics_used_;
  mutable SplitArray scratch_;
};

/// The kernel from the nodes to one outer radius.
struct KernelRow {
  KernelRow(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
            Complex radius);

  SplitArray entries;    ///< k_n(radius, r_j), as [harmonic][stride]
  Buffer<double> falls;  ///< the largest squared factor from one harmonic to the next, by node
};

/// Those entries, corrected so that a sum over the nodes reaches exp(-depth), although the grid
/// ignores their branch points.
SplitArray corrected_row(const std::vector<Exchange>& exchanges, const Grid& grid,
                         const Basis& basis, Complex radius, double depth, bool levels_off);

}  // namespace secondsheet::harmonic
