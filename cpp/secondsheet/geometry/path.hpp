// Integration paths from 0 to ∞ in the plane of r = √x.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

enum class Shape {
  line,
  spiral,  ///< straight in ln r; a circular arc if both ends have one modulus
  curve,   ///< a piece of some f_±: |r|² is linear in s, r is along (1 - s) start + s weight end
};

/// A smooth piece of a path, with a parameter 0 ≤ s ≤ 1.
struct Segment {
  Complex start;
  Complex end;
  Shape shape = Shape::line;
  double weight = 1;  ///< of a curve

  [[nodiscard]] Complex point(double s) const;
  [[nodiscard]] Complex tangent(double s) const;  ///< dr/ds
};

/// Segments joined end to start, from 0, and then the horizontal ray from the last end to ∞.
struct Path {
  std::vector<Segment> segments;

  /// Where the ray starts.
  [[nodiscard]] Complex end() const { return segments.empty() ? 0.0 : segments.back().end; }

  /// Adds a segment from the end to `point`, unless they coincide.
  void extend(Complex point, Shape shape = Shape::line, double weight = 1);
};

}  // namespace secondsheet
