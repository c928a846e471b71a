// The kernel k_n(R, r) has branch points at r = ±R ± iβ, which no affordable grid resolves when β
// is small or r is large. On a panel near them it is integrated against the Lagrange polynomials.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/numerics/subdivision.hpp"
#include "secondsheet/solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

/// By how much the depth that the panel's own rule reaches falls short of `depths`, with each node
/// as the outer radius. It is not positive where the rule is good enough.
void find_shortfalls(const Panel& panel, double beta, const Grid& grid, const double* depths,
                     double* shortfalls);

class ProductIntegrator {
 public:
  /// `levels_off` says that Ψ tends to a constant at infinity.
  ProductIntegrator(const Exchange& exchange, const Basis& basis, bool levels_off)
      : exchange_(exchange), basis_(basis), levels_off_(levels_off) {}

  void set_panel(const Panel& panel);

  /// What to add to k_n(radius, r_j) at the panel's nodes, as [harmonic][padded order], so that
  /// the panel's rule reaches exp(-depth), which it misses by at most `shortfall`. `Entry` is that
  /// of ExchangeTerms.
  template <class Entry>
  void correct(Complex radius, double depth, double shortfall, int harmonics,
               SplitView<double> correction);

 private:
  void choose_rule(Complex radius, double depth, double shortfall, bool real);
  void divide_panel(Complex radius, double depth, bool real);
  void lay_out_rule();
  void place_nodes();

  Exchange exchange_;
  Basis basis_;
  bool levels_off_;
  Panel panel_{};
  std::array<double, max_panel_order> nodes_{};   ///< of the panel, padded with distant ones
  std::array<double, max_panel_order> scales_{};  ///< barycentric weights over Gauss weights
  std::vector<Obstacle> obstacles_;
  std::vector<Interval> intervals_;  ///< of the fine rule
  int fine_ = 0;                     ///< its nodes, in whole lanes
  bool at_origin_ = false;
  // The panel's own nodes follow those of the fine rule, so one loop gives the kernel at both.
  Buffer<double> positions_;
  Buffer<double> weights_;
  SplitArray radii_;
  SplitArray steps_;
  SplitArray values_;  ///< for several harmonics
};

}  // namespace secondsheet::harmonic
