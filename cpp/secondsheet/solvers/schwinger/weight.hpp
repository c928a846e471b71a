// The weight H(a, x) of a state, on one grid:
//   ∂V/∂a = Σ c ∫ dδ H(a + δ, x)/(a + δ) exp(-δ s(x) - β² a (a + δ)/δ),   V(0, x) = 0,
//   λH = ∫ₓ¹ dy V(ax/y, y) + ∫₀ˣ dy V(a(1 - x)/(1 - y), y).
#pragma once

#include "secondsheet/solvers/schwinger/panels.hpp"
#include "secondsheet/solvers/schwinger/state.hpp"

namespace secondsheet::schwinger {

/// What a grid must resolve.
struct Needs {
  double finest = 1;          ///< the least x, 1 - x or 1/Q² that is asked for
  double least_exponent = 0;  ///< H is integrated with no slower fall than exp(-a times this)
  std::vector<Complex> ridges = {};  ///< where in x such an exponent vanishes
};

class Grid {
 public:
  Grid(const State& state, const Needs& needs, double depth);

  /// The axis `t` is linear in a on its first panel, and logarithmic from there on.
  [[nodiscard]] double a_of(double place) const {
    return corner_ * (place < 0 ? 1 + place : std::exp(place));
  }
  [[nodiscard]] Stencil at(double a) const {
    return t.at(a < corner_ ? a / corner_ - 1 : std::log(a / corner_));
  }
  [[nodiscard]] double slope(double place) const { return place < 0 ? corner_ : a_of(place); }
  [[nodiscard]] double end() const { return a_of(t.panels.back().to); }
  /// The entries of the kernel.
  [[nodiscard]] double cost() const { return 0.5 * t.size() * t.size() * x.size(); }

  Panels t;
  Panels x;

 private:
  double corner_;
};

struct Weight {
  /// Solves the equation. The norm and the sign are arbitrary.
  Weight(const State& state, const Needs& needs, Grid own, double depth);

  /// H/a at the nodes in t, for any x.
  [[nodiscard]] std::vector<double> at(double x) const;

  Grid grid;
  std::vector<double> values;  ///< H/(a x (1 - x)), as [x][t]
  Estimate coupling{};         ///< 1/λ, with the error that the iteration leaves
};

}  // namespace secondsheet::schwinger
