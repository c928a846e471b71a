// The room that a set of cuts leaves for a path, as a range of angles on each of many circles.
#pragma once

#include <vector>

#include "secondsheet/geometry/cut.hpp"

namespace secondsheet {

/// The path crosses the circle |r| = radius once, at an angle between `low` and `high`.
struct Gate {
  double radius;
  double low = -pi / 2;
  double high = pi / 2;
  int low_cut = -1;  ///< the cut that lies nearest below on this circle, if any
  int high_cut = -1;
  bool pinned = false;  ///< a massless cut leaves a single point
};

struct Corridor {
  /// By increasing radius. They include what follows from Re r never decreasing, so a path that
  /// has come through one can go on through all the rest.
  std::vector<Gate> gates;
  /// The point to which axial cuts hold the path on the imaginary axis; 0 if they do not.
  Complex axis_end = 0;
};

/// The corridor through accessible cuts, with gates at their extremes, at most `spacing` apart
/// along them in ln r, and at the `extra_radii`.
Corridor corridor_through(const std::vector<Cut>& cuts, double spacing,
                          const std::vector<double>& extra_radii);

}  // namespace secondsheet
