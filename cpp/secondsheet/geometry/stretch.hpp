// Cuts taken apart into stretches, each within one quadrant of the right half plane.
//
// The lower branch of a cut is the chord d = qζ - iα, -1 ≤ ζ ≤ 1, pushed outwards to the modulus
// |r|² = |d|² + |q|² (1 - ζ²), which is linear in ζ. So a branch meets each circle and each ray at
// most once, and infinitesimal parts of q keep all their digits in d.
#pragma once

#include <vector>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/geometry/path.hpp"

namespace secondsheet {

/// A point of a cut.
struct CutPoint {
  Complex chord;  ///< d
  double norm;    ///< |r|²

  [[nodiscard]] Complex position() const;
};

struct Stretch {
  CutPoint first;  ///< the end of smaller modulus
  CutPoint last;
  int side;  ///< +1 if the path passes above it, -1 if below
  int half;  ///< the sign of Im r
  int cut;   ///< the index of its cut

  /// Whether it lies on the wrong side of the real axis, so that the path must go around it.
  [[nodiscard]] bool intrudes() const { return side == half; }

  /// The point at this share of the way from `first` to `last`.
  [[nodiscard]] CutPoint at(double share) const;

  /// The point of this |r|², or else the nearer end; `tie` is the share if |r| is constant.
  [[nodiscard]] CutPoint at_norm(double norm, double tie) const;

  /// The ends and the points where the tangent is vertical, in order: the extremes of Re r.
  [[nodiscard]] std::vector<CutPoint> extremes() const;

  [[nodiscard]] CutPoint leftmost() const;
  [[nodiscard]] CutPoint rightmost() const;
};

/// Both branches of every cut, as far as they lie in the right half plane.
std::vector<Stretch> stretches_of(const std::vector<Cut>& cuts);

/// The part of a stretch between two points, as segments that a Gauss rule resolves quickly.
std::vector<Segment> trace(const CutPoint& from, const CutPoint& to);

}  // namespace secondsheet
