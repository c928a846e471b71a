// The on-shell kernel in closed form, at unit overall coupling and without the residues Z₁Z₂.
#pragma once

#include "secondsheet/numerics/estimate.hpp"
#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet {

/// g² at c = 1.
inline constexpr double g_squared = 16 * pi * pi;

/// f_l^(K) = Σ g² Q_l(1 + β²/2p²) / 2p², accurate down to p = 0.
///
/// On the left-hand cut, p² < -β²/4, the sign of Im p² picks the side.
Complex born_partial_wave(const Model& model, Complex momentum, int l);

/// The rounding error of `born_partial_wave`, which grows towards the branch point.
double born_rounding(const Model& model, Complex momentum, int l);

/// Whether p² = -β²/4 to rounding, where the partial waves diverge as a logarithm.
bool at_left_hand_branch_point(const Model& model, Complex momentum);

/// The same partial wave with one side off shell, at √X = `radius` and Z = `z`.
Complex born_half_off_shell(const Model& model, Complex momentum, Complex radius, double z, int l);

/// K_on = Σ g² / (β² + 2p² (1 - cos θ)), averaged with θ → π - θ for identical particles.
Estimate born_amplitude(const Model& model, Complex momentum, double cos_theta);

}  // namespace secondsheet
