// The routes of all channels of an equation, which the kernel joins to each other.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/harmonic/route.hpp"

namespace secondsheet::harmonic {

/// Above the threshold for making an exchanged particle, the cuts of two open channels pinch. The
/// sum over n still converges, but the integrand grows, by at most this factor from one degree to
/// the next. What cancels limits the number of harmonics, and so the accuracy.
inline constexpr double max_cancelling_rate = 1.6;

/// Gives each course its route: along the `contour` if there is one, and else as `plan_route` does.
/// Throws Inaccessible if they do not go together, or the sum over n diverges.
void plan_routes(std::vector<Course>& courses, const std::optional<Path>& contour, int top_degree,
                 double depth);

}  // namespace secondsheet::harmonic
