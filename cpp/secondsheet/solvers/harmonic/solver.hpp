// The harmonic solver: the equations in O(4) harmonics, refined until they meet the tolerance.
#pragma once

#include <vector>

#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/scalars/kinematics.hpp"

namespace secondsheet::harmonic {

inline constexpr int max_harmonics = 160;
inline constexpr int max_radial_nodes = 1200;

/// Any observable but the amplitude, at a point that a contour reaches.
///
/// The error is the change from a solve that is coarser in r and in the harmonics, plus the
/// extrapolated sum of the harmonics left out, the error that the finer grid aims at, and what
/// iteration and rounding leave.
std::vector<Estimate> solve(const Model& model, const Kinematics& kinematics,
                            const Request& request, const Point& point);

}  // namespace secondsheet::harmonic
