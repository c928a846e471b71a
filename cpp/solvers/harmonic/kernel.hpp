// The exchange kernel, which is diagonal in the harmonics: Σ strength · k_n(R, r).
//
// Vectors are laid out as [harmonic][node], with the grid's stride.
#pragma once

#include <optional>
#include <vector>

#include "solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

/// Only k_l and the factor to the next harmonic are stored, for r ≤ R, so the matrix stays in
/// cache.
class Kernel {
 public:
  /// `depths` gives ln(1/error) of the radial integral for each node as the outer radius.
  Kernel(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
         const std::vector<double>& depths);

  /// y_n(R_i) = Σ_j k_n(R_i, r_j) x_n(r_j), where x includes the weights.
  void apply(SplitView<const double> x, SplitView<double> y) const;

 private:
  struct Triangle {
    SplitArray values;
    SplitArray steps;
  };
  struct Corrections {
    int first;  ///< the panel's nodes
    int width;
    std::vector<int> rows;
    SplitArray entries;  ///< [row][harmonic][width]
  };

  int size_;
  int stride_;
  int harmonics_;
  std::vector<Triangle> triangles_;
  std::vector<Corrections> corrections_;
  mutable SplitArray scratch_;
};

/// k_n(radius, r_j) for every harmonic and node. With a `depth` it is corrected so that a sum
/// over the nodes reaches exp(-depth), although the grid ignores the branch points.
SplitArray kernel_row(const std::vector<Exchange>& exchanges, const Grid& grid, const Basis& basis,
                      Complex radius, std::optional<double> depth);

}  // namespace secondsheet::harmonic
