// The paths of the paper, for its propagator mass 1. Each folds √t into the upper right quadrant.
#pragma once

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/geometry/path.hpp"

namespace secondsheet {

/// The path of the region, I to V, past the cuts C₁ and C₂. Throws Inaccessible outside them.
///
/// In region I it is the real axis, which has no segments.
Path paper_path(Complex sqrt_t, double beta);

/// The path of region Ia: a ray between P₁ and P₂, and an arc back to the real axis.
///
/// Throws Inaccessible if no path exists, and std::invalid_argument if only this one does not.
Path ray_path(Complex sqrt_t, double beta);

/// The path past C₁ alone: a line to √t and an arc back to the real axis.
Path one_cut_path(Complex sqrt_t);

}  // namespace secondsheet
