// The kernel k_n(R, r) has branch points at r = ±R ± iβ, which no affordable grid resolves when β
// is small or r is large. On a panel near them it is integrated against the Lagrange polynomials.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/numerics/subdivision.hpp"
#include "secondsheet/solvers/harmonic/grid.hpp"

namespace secondsheet::harmonic {

struct Radii {
  SplitView<const double> values;
  int count;
  int stride;  ///< the count with its padding
  bool real;   ///< whether they and the panels are
};

bool lies_on(const Panel& panel, Complex radius);

/// By how much the depth that the panel's own rule reaches falls short of `depths`, for each outer
/// radius. It is not positive where the rule is good enough.
void find_shortfalls(const Panel& panel, const Outline& outline, const Radii& outer,
                     const double* depths, double* shortfalls);

class ProductIntegrator {
 public:
  /// `real` says that all radii are, and `levels_off` that Ψ tends to a constant at infinity.
  ProductIntegrator(const Kernel& kernel, bool real, bool levels_off)
      : kernel_(kernel), real_(real), levels_off_(levels_off) {}

  void set_panel(const Panel& panel);

  /// What to add to k_n(radius, r_j) at the panel's nodes, as [degree][padded order], so that
  /// the panel's rule reaches exp(-depth), which it misses by at most `shortfall`.
  void correct(Complex radius, double depth, double shortfall, Degrees degrees,
               SplitView<double> correction);

 private:
  void choose_rule(Complex radius, double depth, double shortfall);
  void divide_panel(Complex radius, double depth);
  void lay_out_rule();
  void place_nodes();

  template <int Parts>
  void project(int degrees, SplitView<double> correction) const;

  const Kernel& kernel_;
  bool real_;
  bool levels_off_;
  Panel panel_{};
  std::vector<Complex> offsets_;                  ///< `radial_offsets` along the panel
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
  SplitArray values_;  ///< [degree][node]
};

}  // namespace secondsheet::harmonic
