// The harmonic solver: the equations in O(4) harmonics, refined until they meet the tolerance.
#pragma once

#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::harmonic {

inline constexpr int max_harmonics = 160;
inline constexpr int max_radial_nodes = 1200;

/// Any observable but the amplitude and the Born term. Throws Inaccessible out of reach.
///
/// The error is the change from a solve that is coarser in r and in the harmonics, plus the
/// extrapolated sum of the harmonics left out, the error that the finer grid aims at, and what
/// iteration and rounding leave.
std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point);

}  // namespace secondsheet::harmonic
