// The coupled propagator equations on one ray p = u e^{iθ} of the complex momentum plane.
//
// With d = 1/(p² + M²) and L[d, d'] = π⁻² ∫ d⁴k d(k) d'(p - k), the equations are
//
//   M²(p²) = M²(0) - c (L[d, d'](p²) - L[d, d'](0)),
//   M'²(p²) = M'²(0) - c/2 (L[d, d](p²) - L[d, d](0)).
//
// Turning the contour of k by the same θ keeps k and p - k on the ray, so the equations close on
// it. The loop is a product in position space, and on a grid uniform in ln u the transform there
// and back is diagonal in the modes u^{ik}. The same modes continue the result off the ray.
#pragma once

#include <array>
#include <functional>
#include <stdexcept>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::propagators {

/// One value for the constituent, and one for the exchanged particle.
template <class T>
using Pair = std::array<T, 2>;

/// The iteration found no solution. The message says how it failed.
struct NoSolution : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What fixes a solution, whatever the renormalisation point.
struct Theory {
  double coupling;
  Pair<double> origin;  ///< M²(0) and M'²(0)
};

/// Stages 0 and 1 are two grids on the spacelike axis. Each later one has twice the nodes of the
/// one before, on a ray half as far from the timelike axis.
inline constexpr int last_stage = 10;

class Ray {
 public:
  /// Solves stage 0, until the squared masses move by less than `tolerance` of the smaller.
  Ray(const Theory& theory, double tolerance, std::function<void()> poll = {});

  /// Solves the next stage, starting from this one. Throws NoSolution.
  Ray next() const;

  int stage() const { return stage_; }

  /// M² and M'² at Im p² ≥ 0.
  Pair<Complex> mass_squared(Complex p_squared) const;

  /// dM²/dp² and dM'²/dp².
  Pair<Complex> slope(Complex p_squared) const;

 private:
  using Modes = std::vector<Complex>;

  void solve();
  int size() const;
  double angle() const;
  double wavenumber(int index) const;
  double gain(int index, double turn) const;
  Pair<Complex> series(Complex p_squared, bool derivative) const;

  Theory theory_;
  double tolerance_;
  std::function<void()> poll_;
  double unit_;    ///< of u: the geometric mean of the masses
  double period_;  ///< of the grid in ln u
  int stage_ = 0;
  Pair<Modes> loops_;  ///< L(p²) - L(0) = u Σ loops[k] u^{ik}
};

}  // namespace secondsheet::propagators
