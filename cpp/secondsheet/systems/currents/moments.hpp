// The moments ⟨(2x - 1)^m⟩ of a pseudoscalar's distribution amplitude.
#pragma once

#include "secondsheet/systems/currents/triangle.hpp"

namespace secondsheet::currents {

/// The first quark carries x. They diverge unless the interaction is entire. Their sizes follow
/// them.
std::vector<Estimate> moments(const State& state, const std::vector<int>& powers, double rtol);

}  // namespace secondsheet::currents
