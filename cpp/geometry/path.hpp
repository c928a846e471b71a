// Integration paths from 0 to ∞ in the plane of r = √x.
#pragma once

#include <vector>

#include "numerics/complex.hpp"

namespace secondsheet {

/// A smooth piece of a path, with a parameter 0 ≤ s ≤ 1.
struct Segment {
  Complex start;
  Complex end;

  [[nodiscard]] Complex point(double s) const { return start + s * (end - start); }
  [[nodiscard]] Complex tangent(double /*s*/) const { return end - start; }
};

/// Segments joined end to start, from 0, and then the horizontal ray from the last end to ∞.
struct Path {
  std::vector<Segment> segments;
};

}  // namespace secondsheet
