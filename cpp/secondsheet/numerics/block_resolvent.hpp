// Linear equations (1 - cA) x = b for several b, in one Krylov space.
#pragma once

#include "secondsheet/numerics/resolvent.hpp"

namespace secondsheet {

/// A resolvent for each source, whose basis is its solution and the direction of its residual.
/// Empty if the iteration stalls. `guesses` has one for each source, or none.
///
/// What one source excites strongly is then known for those that hardly excite it.
std::vector<Resolvent> solve_together(const Operator& apply, const std::vector<SplitArray>& sources,
                                      double coupling, std::vector<SplitArray> guesses,
                                      double tolerance, int max_steps, Relaxation relaxation);

}  // namespace secondsheet
