// The paper's map of the √t plane for its two cuts, from its appendix.
#pragma once

#include <vector>

#include "secondsheet/geometry/cut.hpp"

namespace secondsheet {

enum class Region { inaccessible, one, two, three, four, five };

/// √t = a + ib in the upper right quadrant, √(-(1 + t)) = c - id, and the exchange mass.
///
/// On the axes a or b is infinitesimal, so that everything here is the limit from inside.
struct TwoCuts {
  TwoCuts(Complex sqrt_t, double exchange_mass);

  double a, b, c, d, beta;

  /// C₁ and C₂.
  [[nodiscard]] std::vector<Cut> cuts() const;
  /// P₁, where C₁ starts.
  [[nodiscard]] Complex propagator_point() const { return {a, b - 1}; }
  /// P₂, where C₂ starts.
  [[nodiscard]] Complex exchange_point() const { return {c, beta - d}; }

  /// The β at which the cuts touch: the two accessibility conditions are that β exceeds it.
  [[nodiscard]] double critical_beta() const;

  /// The β that an admissible path needs. It is critical_beta(), except in the part of region IV
  /// where C₂ touches P₁ only after it has turned vertical: Re r would have to decrease to get
  /// around both, until C₂ lies wholly to the left of P₁.
  [[nodiscard]] double least_beta() const;

  /// A point with b = 1 or d = β counts as one where that cut crosses the real axis, and one with
  /// a = c as a > c. On the axes such a cut only reaches the origin, and does not count.
  [[nodiscard]] Region region() const;

  /// Whether a ray from the origin passes between the cuts: region Ia.
  [[nodiscard]] bool admits_ray() const;
};

}  // namespace secondsheet
