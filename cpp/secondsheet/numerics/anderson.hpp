// The fixed point of a nonlinear map, by Anderson's mixing of its last few steps.
#pragma once

#include "secondsheet/numerics/arnoldi.hpp"

namespace secondsheet {

/// Moves `x` until ‖map(x) - x‖ is below `tolerance`, or stops falling, and returns that length.
/// The last call of `map` was at the x that it leaves.
///
/// It finds an unstable fixed point as readily as a stable one, so x must start near the right one.
double find_fixed_point(const Operator& map, SplitArray& x, double tolerance);

}  // namespace secondsheet
