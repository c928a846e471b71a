// Dense complex linear systems.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

/// X with A X = B, by LU with partial pivoting; nothing if A is singular to rounding or not finite.
///
/// A has `size` rows and columns, B any number of columns; both are stored column after column.
std::optional<std::vector<Complex>> solve_by_lu(int size, std::vector<Complex> matrix,
                                                const std::vector<Complex>& sources);

}  // namespace secondsheet
