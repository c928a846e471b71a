// How a pair of particles divides the total momentum at one energy, and the cuts that follow.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/propagators/poles.hpp"

namespace secondsheet {

using PropagatorPair = std::array<Propagator, 2>;

/// The external particles, when they are on their mass shells.
struct OnShell {
  Complex momentum;     ///< p, with Re p ≥ 0; p² = -(1 + t) for equal masses
  Complex phase_space;  ///< τ of f_II = f_I / (1 - 2iτ f_I)
  double residues;      ///< Z₁Z₂, by which an amputated amplitude becomes a physical one
  /// The relative energy k₄. It is not 0 if the shares were chosen for another channel.
  Complex time = 0;

  /// The length of the relative four-momentum.
  [[nodiscard]] Complex radius() const {
    return time == 0.0 ? momentum : std::sqrt(momentum * momentum + time * time);
  }
  /// The factor by which its harmonics grow from one degree to the next, as z is not real.
  [[nodiscard]] double growth() const {
    if (time == 0.0) return 1;
    const Complex turned = imaginary_unit * momentum;
    return std::max(modulus(time + turned), modulus(time - turned)) / modulus(radius());
  }
};

/// The propagators are Σ Z/(x + q₁² + m² + 2 r q₁ z) and Σ Z/(x + q₂² + m² - 2 r q₂ z).
struct Kinematics {
  Complex sqrt_t;                ///< in the upper right quadrant, off its edges
  std::array<Complex, 2> share;  ///< q₁ and q₂, with q₁ + q₂ = 2√t
  std::optional<OnShell> on_shell;
  bool even;  ///< whether the product of the propagators is even in z
};

/// Im √t at which the lightest poles of the two propagators can first meet.
double threshold(const PropagatorPair& propagators);

/// The kinematics at `sqrt_t` in the upper right quadrant. `partition` is the first particle's
/// share of the total momentum, which by default follows the masses.
///
/// With `on_shell` the shares are those that put the external relative momentum at z = 0.
/// Throws std::invalid_argument if there are no particles to put on shell.
Kinematics kinematics_at(const PropagatorPair& propagators, std::optional<double> partition,
                         Complex sqrt_t, bool on_shell);

/// Eigenvalues do not depend on the partition. Far above the threshold of unequal masses, shares
/// that follow those send the path too high for a kernel of this `range`, so both branch points are
/// given the same height there.
void balance_shares(const PropagatorPair& propagators, double range, Kinematics& kinematics);

/// The cuts C₁. Where the product is even in z, those of the first particle stand for both.
std::vector<Cut> propagator_cuts(const PropagatorPair& propagators, const Kinematics& kinematics);

/// Appends the cuts of a kernel with singularities at these `masses`, one of whose legs has the
/// radius `centre`: C₂ if that is on shell, and C₃ if not.
void add_exchange_cuts(const std::vector<Complex>& masses, Complex centre, bool on_shell,
                       std::vector<Cut>& cuts);

/// The r at which two propagators, given by their cuts, have their poles at the same z.
Complex meeting_point(const Cut& first, const Cut& second);

}  // namespace secondsheet
