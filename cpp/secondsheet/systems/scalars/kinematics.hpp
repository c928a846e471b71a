// How a model divides the total momentum at one energy, and the cuts that follow.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet {

/// The external particles, when they are on their mass shells.
struct OnShell {
  Complex momentum;     ///< p, with Re p ≥ 0; p² = -(1 + t) for equal masses
  Complex phase_space;  ///< τ of f_II = f_I / (1 - 2iτ f_I)
  double residues;      ///< Z₁Z₂, by which an amputated amplitude becomes a physical one
};

/// The propagators are Σ Z/(x + q₁² + m² + 2 r q₁ z) and Σ Z/(x + q₂² + m² - 2 r q₂ z).
struct Kinematics {
  Complex sqrt_t;                ///< in the upper right quadrant, off its edges
  std::array<Complex, 2> share;  ///< q₁ and q₂, with q₁ + q₂ = 2√t
  std::optional<OnShell> on_shell;
  bool even;  ///< whether the product of the propagators is even in z
};

/// The kinematics at `sqrt_t` in the upper right quadrant.
///
/// With `on_shell` the shares are those that put the external relative momentum at z = 0.
/// Throws std::invalid_argument if the model has no on-shell amplitude.
Kinematics kinematics_at(const Model& model, Complex sqrt_t, bool on_shell);

/// The propagator cuts C₁ and, with particles on shell, the exchange cuts C₂.
std::vector<Cut> cuts_of(const Model& model, const Kinematics& kinematics);

/// The r at which two propagators, given by their cuts, have their poles at the same z.
Complex meeting_point(const Cut& first, const Cut& second);

/// The cuts C₃ of the kernel that leads to an external momentum with √X = `radius`.
std::vector<Cut> off_shell_cuts(const Model& model, Complex radius);

}  // namespace secondsheet
