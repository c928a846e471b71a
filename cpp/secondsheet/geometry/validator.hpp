// The check that a path is admissible, whoever made it.
#pragma once

#include <string>
#include <vector>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/geometry/path.hpp"

namespace secondsheet {

struct Verdict {
  bool ok;
  double clearance;     ///< the least distance to a cut, to 0.1%; infinite if there is no cut
  std::string message;  ///< what is wrong, or else where the path comes closest
  int cut;              ///< the index of the cut that is hit, passed wrongly or nearest; or -1
  Complex where;        ///< the point of the path at fault, or else the one nearest to a cut
};

/// Checks that the path starts at 0 and has no gaps, that it meets no cut and has every branch on
/// its proper side, and, if `monotonic`, that Re r and |r| never decrease.
///
/// A path may touch a cut, with zero clearance, where it is the limit of paths that do not: along
/// the imaginary axis for an axial cut, and at the centre of a massless one.
Verdict validate(const Path& path, const std::vector<Cut>& cuts, bool monotonic = true);

}  // namespace secondsheet
