// The observables on one grid.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/dense_operator.hpp"

namespace secondsheet::direct {

/// The values that the request asks for. Their errors are those of rounding and iteration alone.
///
/// One more inverse eigenvalue than asked for is given, since the last two may change places
/// between grids.
std::vector<Estimate> observe(const Problem& problem, DenseOperator& dense);

}  // namespace secondsheet::direct
