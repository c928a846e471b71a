// The on-shell kernel in closed form, at unit overall coupling and without the residues Z₁Z₂.
#pragma once

#include "model/model.hpp"

namespace secondsheet {

/// f_l^(K) = Σ g² Q_l(1 + β²/2p²) / 2p², accurate down to p = 0.
///
/// On the left-hand cut, p² < -β²/4, the sign of Im p² picks the side. At its branch point the
/// result is not finite.
Complex born_partial_wave(const Model& model, Complex momentum, int l);

/// K_on = Σ g² / (β² + 2p² (1 - cos θ)), averaged with θ → π - θ for identical particles.
Complex born_amplitude(const Model& model, Complex momentum, double cos_theta);

}  // namespace secondsheet
