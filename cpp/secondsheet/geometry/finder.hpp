// Automatic contours for any list of cuts.
#pragma once

#include <vector>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/geometry/path.hpp"
#include "secondsheet/geometry/pinch.hpp"

namespace secondsheet {

/// A path of few segments that the validator has passed. Throws Inaccessible if there is none.
///
/// It keeps away from the branch points, keeps z₀ = (r² + q² + α²)/(2rq) away from [-1, 1], and is
/// no steeper than that takes. The real axis has no segments. Segments are lines, but spirals
/// where the path must bend around the origin: a polygon with growing |r| would need thousands of
/// vertices there. The final ray need not lie on the real axis.
Path find_path(const std::vector<Cut>& cuts);

}  // namespace secondsheet
