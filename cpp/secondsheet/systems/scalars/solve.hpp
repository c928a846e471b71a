// The entry point of the core: any observable of any model, at any complex energy.
#pragma once

#include <string>
#include <vector>

#include "secondsheet/solvers/request.hpp"
#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet {

/// The number of values that `solve` returns.
std::size_t value_count(const Request& request, const Point& point);

/// The values and their errors, at a point in any quadrant. Re √t = ±0 means t + i0.
///
/// A value has converged if its error is within `allowed_error`. Throws Inaccessible where no
/// contour reaches, and std::invalid_argument for a request that makes no sense.
std::vector<Estimate> solve(const Model& model, const Request& request, const Point& point);

}  // namespace secondsheet
