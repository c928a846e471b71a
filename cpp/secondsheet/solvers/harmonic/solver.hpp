// The harmonic solver: the equations in O(4) harmonics, refined until they meet the tolerance.
#pragma once

#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::harmonic {

inline constexpr int max_harmonics = 160;
inline constexpr int max_radial_nodes = 1200;

/// Any observable but the amplitude and the Born term. Throws Inaccessible out of reach.
std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point);

}  // namespace secondsheet::harmonic
