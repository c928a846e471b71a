// How results change with the force, from the solutions that are already in hand.
#pragma once

#include "secondsheet/solvers/discretisation.hpp"

namespace secondsheet {

/// The values for all the request's `variations`. The `solutions` are those for each state on
/// shell, or the eigenvectors, with a relative error `tolerance`.
///
/// As K and G are symmetric, the solution itself is the dual one: δf = ∫ χ δK χ.
std::vector<Estimate> changes(const Discretisation& discretisation, const Request& request,
                              const std::vector<SplitArray>& solutions, double tolerance);

}  // namespace secondsheet
