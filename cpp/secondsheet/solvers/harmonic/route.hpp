// The polygon along which the harmonic solver integrates.
//
// With a fixed number of harmonics the result does not depend on it, so long as each singular
// point stays on its side. What does depend on it is the number of nodes, and how large
// the high harmonics grow before they cancel.
#pragma once

#include <vector>

#include "secondsheet/geometry/path.hpp"
#include "secondsheet/solvers/harmonic/singularities.hpp"

namespace secondsheet::harmonic {

struct Corner {
  Complex at;
  bool on_branch_point = false;
  /// The `PathNodes::flips` of the segment that ends here.
  std::uint64_t flips = 0;
};

/// From the origin through the corners, then horizontally to infinity.
struct Route {
  std::vector<Corner> corners;
  double rate = 0;     ///< the largest factor between successive degrees of the integrand
  bool winds = false;  ///< whether Re r falls anywhere

  /// The largest |Im r|.
  [[nodiscard]] double height() const;
};

/// What one channel's grid is made from.
struct Course {
  Singularities singularities;
  Route route;
};

/// Up to this degree a route is planned from a quick survey of its rate.
inline constexpr int max_quick_degree = 16;

/// A route with few corners, on which harmonics up to `top_degree` stay small. Singularities whose
/// share is below exp(-depth) are ignored. Throws Inaccessible if there is none.
Route plan_route(const Singularities& singularities, int top_degree, double depth);

/// Throws Inaccessible if the route runs through a pole, as it must where that is caught between
/// the cuts on the imaginary axis.
void require_clear_of_poles(const Singularities& singularities, const Route& route, double depth);

/// Whether all momenta along the route stay short of the kernel's singularities, and the sum over n
/// converges there.
bool is_clear_of_kernel(const Singularities& singularities, const Route& route);

/// The harmonic solver's test of reach. Throws Inaccessible, naming the cuts that pinch.
void require_reach(const Singularities& singularities, double depth);

/// The `Route::rate` of the terms that join two channels; infinite if the kernel has a cut there.
double rate_between(const Course& one, const Course& other);

/// A polygon inscribed in `path`. Throws std::invalid_argument if that is no valid route.
Route follow_path(const Singularities& singularities, const Path& path);

}  // namespace secondsheet::harmonic
