// Form factors and couplings of mesons, each from one triangle or from one for each quark.
//
// Charges are those of the quark and of the antiquark. The state of a meson has the phase that
// makes its decay constant positive.
#pragma once

#include "secondsheet/systems/currents/triangle.hpp"

namespace secondsheet::currents {

using Charges = std::array<double, 2>;

/// F(Q²) of a pseudoscalar, or G_E of a vector. With `multipoles`, G_M and G_Q follow that.
std::unique_ptr<Process> elastic(const State& state, Charges charges, bool multipoles,
                                 Shift detour);

/// -6 times the slope of F or G_E at Q² = 0.
std::unique_ptr<Process> charge_radius(const State& state, Charges charges, Shift detour);

/// F(Q₁², Q₂²) of a pseudoscalar whose two quarks are one of unit charge.
std::unique_ptr<Process> two_photons(const State& state, Shift detour);

/// G(Q²) in the amplitude e G ε^μνρσ of a vector, a pseudoscalar of the same quarks, and a photon.
std::unique_ptr<Process> radiative(const State& vector, const State& scalar, Charges charges,
                                   Shift detour);

/// The g, up to its sign, in the amplitude g e·(p₁ - p₂) of a vector's decay. Its first quark goes
/// to the `first` pseudoscalar and its second to the `second`, each with one of a `created` pair.
std::unique_ptr<Process> strong_decay(const State& vector, const State& first, const State& second,
                                      const QuarkPointer& created, Shift detour);

}  // namespace secondsheet::currents
