// Three identical scalars of unit mass with a zero-range force between each pair, in an s wave.
#pragma once

#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/three_bosons/pair.hpp"

namespace secondsheet::three_bosons {

/// Inverse eigenvalues by decreasing Re λ, or the partial wave of a particle and the dimer and its
/// Born term, at √t = iM/2. The second sheet lies across the lowest cut. Of a contour, only the
/// angle at which it leaves the origin counts.
///
/// Throws Inaccessible for an energy out of reach.
std::vector<Estimate> solve(const Pair& pair, const Request& request, const Point& point);

std::size_t value_count(const Request& request, const Point& point);

}  // namespace secondsheet::three_bosons
