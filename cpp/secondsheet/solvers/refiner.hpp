// From a wave and a tolerance to values with errors, for every system.
#pragma once

#include "secondsheet/solvers/discretisation.hpp"

namespace secondsheet {

/// Any observable but the summed amplitude and the Born term. The radial grid and the harmonics are
/// refined until the errors that `compare` gives meet the request, or a few seconds' work is spent.
std::vector<Estimate> solve_to_tolerance(Discretiser& discretiser, const Request& request,
                                         const Point& point);

}  // namespace secondsheet
