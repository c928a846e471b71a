// The side on which a path must pass the point where two propagators are both on shell.
//
// No picture at one energy tells it in general. At real t the real axis is a valid path, so the
// point is followed from there as Im √t rises. Meanwhile the branch points move only vertically,
// along their own cuts, and the pole enters and leaves the path's sheet through those.
#pragma once

#include "secondsheet/geometry/cut.hpp"

namespace secondsheet::harmonic {

struct Meeting {
  Complex at;
  /// +1 if the path passes above, -1 if below, and 0 if the path's sheet has no pole there.
  int side;
  /// Whether the pole has taken the path with it, round a branch point and onto another sheet.
  bool tangled;
};

/// Whether the harmonics of G₀ have a pole at the `meeting` point, on the sheet of the vertical
/// cuts. They do if one propagator has been continued through its cut and the other not, so that
/// w₁w₂ = 1.
bool is_pole(const Cut& first, const Cut& second, Complex meeting);

/// On the axis of √t rounding hides which cut has been crossed, so this moves a little way off it.
void move_off_axis(Cut& first, Cut& second);

/// One of the two mirror images, after `move_off_axis`.
Meeting follow_meeting(Cut first, Cut second);

}  // namespace secondsheet::harmonic
