// Whether the eigenvalues at one real mass tell how many states lie below it.
#pragma once

#include "secondsheet/systems/quarks/meson.hpp"

namespace secondsheet::quarks {

/// The states with a smaller Re M are counted by how often the eigenvalues wind round 1, from the
/// real M = 2 `height` towards M - i∞. This is true if all that come near 1 stay below the real
/// axis, as those of a positive norm do. There is then one real state for each of the `above`
/// eigenvalues that exceed 1 at M, and no complex one.
bool has_only_real_states_below(const Meson& meson, double height, int above);

}  // namespace secondsheet::quarks
