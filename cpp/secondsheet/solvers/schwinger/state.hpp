// An s-wave bound state of two scalars, in Schwinger parameters:
//   G₀Ψ = ∫ da₁ da₂ H exp(-a₁D₁ - a₂D₂),   D_i = p_i² + m_i²,   a = a₁ + a₂,   x = a₂/a.
// It is real and regular, also on the light front, where x is the first particle's fraction.
#pragma once

#include <array>
#include <vector>

#include "secondsheet/numerics/estimate.hpp"

namespace secondsheet::schwinger {

struct State {
  std::array<double, 2> masses;
  std::vector<std::array<double, 2>> exchanges;  ///< β and the coupling of each
  double mass;
  bool even = false;  ///< whether only states that are even in x - 1/2 count
  /// Of the `count` largest eigenvalues with the sign of `coupling`, the state has that whose 1/λ
  /// is nearest to it.
  int count = 1;
  double coupling = 1;

  /// s(x) = (1 - x)m₁² + x m₂² - x(1 - x)M².
  [[nodiscard]] double s(double x) const {
    const double root = (1 - x) * masses[0] - x * masses[1];
    const double sum = masses[0] + masses[1];
    return root * root + x * (1 - x) * (sum - mass) * (sum + mass);
  }
  /// The coefficients of s(x) + Q²(1 - x)²/4, the least exponent of the first particle's form
  /// factor.
  [[nodiscard]] std::array<double, 3> exponent(double q_squared) const;
  /// The -Q² at which the form factor of one particle has its lowest branch point.
  [[nodiscard]] double threshold(int particle) const;
  [[nodiscard]] State swapped() const;
};

/// What is asked of a state. Each says what the two numbers of a point mean.
enum class Quantity {
  coupling,                ///< none: 1/λ
  form_factor,             ///< Q², and unused
  radius_squared,          ///< none: -6 dF/dQ² at 0
  valence_probability,     ///< none
  light_front,             ///< x and k⊥: ψ
  distribution_amplitude,  ///< x, and unused
  longitudinal,            ///< x, and unused: dP_val/dx
  transverse,              ///< unused, and k⊥: dP_val/d²k⊥
  at_equal_times,          ///< unused, and |k|: G₀Ψ at k₄ = 0, with shares that follow the masses
};

/// The quantity at each point, with the canonical norm. F is the sum of the two particles' form
/// factors times their `charges`.
///
/// Throws std::invalid_argument for a state of negative norm, and Inaccessible past the threshold.
std::vector<Estimate> measure(const State& state, Quantity quantity,
                              const std::vector<std::array<double, 2>>& points,
                              std::array<double, 2> charges, double rtol);

}  // namespace secondsheet::schwinger
