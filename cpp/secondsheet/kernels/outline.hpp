// What the solvers must know of a kernel to lay out their paths and grids.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

class Kernel;

/// g² at c = 1.
inline constexpr double g_squared = 16 * pi * pi;

struct Outline {
  /// K(l²) is singular at each l² = -mass², with Re mass ≥ 0. Complex ones come in conjugate pairs.
  std::vector<Complex> masses = {};
  /// The range of l over which K changes by a factor e for any other reason, as a Gaussian does.
  double width = infinity;
  /// Whether K is positive at real momenta.
  bool positive = false;
  /// Whether its harmonics are closed forms, which continue through the cuts of the angular
  /// integral. Those from quadrature do not.
  bool continued = false;
  /// Whether it is one simple pole, whose harmonics are a geometric series.
  bool simple = false;
  /// Whether the part within a distance L of l = 0 is at most about that of a massless pole.
  bool soft = false;
  /// Whether the harmonics have a kink at r = R that `masses` leaves out. They are analytic on
  /// either side of it, as those of a massless pole are.
  bool kinked = false;

  /// The least real part of a mass; infinite for an entire kernel.
  [[nodiscard]] double lightest() const;

  /// The mass of a simple pole that varies at least as fast.
  [[nodiscard]] double range() const;

  /// The order of Gauss rule that the width asks for between two values of l².
  [[nodiscard]] double order_between(Complex from, Complex to, double depth) const;

  /// Widens this to the outline of the sum with another kernel.
  void include(const Outline& other);

  /// Each α such that a rule in r should take the harmonics to be singular at r = ±R ± iα, on a
  /// part of the path that runs along `direction`.
  void radial_offsets(Complex direction, std::vector<Complex>& offsets) const;

  /// The same for the angle between the two momenta, with 0 ≤ Re θ ≤ π and Im θ ≥ 0.
  void singular_angles(Complex outer, Complex inner, std::vector<Complex>& angles) const;
};

}  // namespace secondsheet
