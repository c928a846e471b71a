// The polygon along which the harmonic solver integrates.
//
// With a fixed number of harmonics the result does not depend on it, so long as each singular
// point stays on its side. What does depend on it is the number of nodes, and how large
// the high harmonics grow before they cancel.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/geometry/path.hpp"
#include "secondsheet/solvers/harmonic/singularities.hpp"

namespace secondsheet::harmonic {

/// A point is on a route if its distance from there is below this share of the lengths.
inline constexpr double touching = 1e-14;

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

  [[nodiscard]] double distance_to(Complex point) const;
};

/// What one channel's grid is made from.
struct Course {
  Singularities singularities;
  Route route;
  bool pinched = false;  ///< whether every path crosses one of the paper's cuts
};

/// Up to this degree a route is planned from a quick survey of its rate.
inline constexpr int max_quick_degree = 16;

/// ln of the factor by which the top harmonic may grow along a route.
inline constexpr double tolerated_growth = 3;

/// A route with few corners, on which harmonics up to `top_degree` stay small. Singularities whose
/// share is below exp(-depth) are ignored. Throws Inaccessible if there is none.
Route plan_route(const Singularities& singularities, int top_degree, double depth);

/// A route that stays as near to the real axis as it can, but within the kernel's reach of the
/// `leader`; none if its Re r would have to fall.
std::optional<Route> low_route(const Singularities& singularities, const Route& leader,
                               double depth);

/// A polygon inscribed in a path that crosses no cut; none if it misses a gate.
std::optional<Route> route_along(const Singularities& singularities, const Path& path,
                                 double depth);

/// Throws Inaccessible if the route runs through a pole, as it must where that is caught between
/// the cuts on the imaginary axis.
void require_clear_of_poles(const Singularities& singularities, const Route& route, double depth);

/// Whether all momenta along the route stay short of the kernel's singularities, and the sum over n
/// converges there.
bool is_clear_of_kernel(const Singularities& singularities, const Route& route);

/// The harmonic solver's test of reach. Where the paper's cuts pinch, some route must have a rate
/// below `most`, and the result is true. Throws Inaccessible, naming those cuts.
bool require_reach(const Singularities& singularities, double depth, double most = 0.97);

/// The `Route::rate` of the terms that join two channels; infinite if the kernel has a cut there.
double rate_between(const Course& one, const Course& other);

/// A polygon inscribed in `path`. Throws std::invalid_argument if that is no valid route.
Route follow_path(const Singularities& singularities, const Path& path);

}  // namespace secondsheet::harmonic
