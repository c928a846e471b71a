// The kernel k_n(R, r) has branch points at r = ±R ± iβ, which no affordable grid resolves when β
// is small or r is large. On a panel near them it is integrated against the Lagrange polynomials.
#pragma once

#include <vector>

#include "numerics/subdivision.hpp"
#include "solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

/// Holds the scratch space for one grid and basis.
class ProductIntegrator {
 public:
  explicit ProductIntegrator(const Basis& basis) : basis_(basis) {}

  /// Whether the panel's own rule misses exp(-depth) for each of `count` radii, padded to the
  /// lanes. It is marked by a positive number in `shortfall`.
  static void find_near(const Panel& panel, double beta, SplitView<const double> radii,
                        const double* depths, int count, double* shortfall);

  /// What to add to k_n(radius, r_j) at the panel's nodes, as [harmonic][padded order], so that
  /// the panel's rule reaches exp(-depth). It is added to `correction`.
  void correct(const Panel& panel, const Exchange& exchange, Complex radius, double depth,
               SplitView<double> correction);

 private:
  void choose_rule(const Panel& panel, double beta, Complex radius, double depth);

  Basis basis_;
  std::vector<Obstacle> obstacles_;
  std::vector<Interval> intervals_;
  std::vector<double> positions_;
  std::vector<double> weights_;
  std::vector<double> lagrange_;
  SplitArray values_;
  SplitArray steps_;
};

}  // namespace secondsheet::harmonic
