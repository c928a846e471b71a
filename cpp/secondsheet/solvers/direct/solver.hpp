// The direct method: the paper's equations on a grid in (r, z), solved as dense matrices.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/problem.hpp"

namespace secondsheet::direct {

/// The most unknowns, radial nodes times nodes in z, that a grid may have. It takes 2 GB.
inline constexpr int max_unknowns = 8000;

/// Any observable but the summed amplitude and the Born term, with √t in the upper right quadrant.
///
/// The grid is refined until the request's tolerance is met or a few seconds' work is spent.
/// Throws Inaccessible where the path must lie on a cut, and std::invalid_argument for a fixed grid
/// that is too large or a contour that is not admissible.
std::vector<Estimate> solve(const Equation& equation, const Outline& outline,
                            const Request& request, const Point& point);

}  // namespace secondsheet::direct
