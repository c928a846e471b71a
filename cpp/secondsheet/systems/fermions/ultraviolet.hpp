// The equation of particles with spin at large momenta.
//
// Two fermion propagators fall only as 1/r². With a kernel that falls as 1/l², the equation then
// has no scale out there, and a power Ψ ∝ r^-(1+γ) solves it if c is the reciprocal of an
// eigenvalue of
//   4 C/((n + 1)² - γ²) · (the r² part of the numerator).
// Past the critical coupling, at which γ = 0, the solution oscillates for ever and has no norm.
#pragma once

#include <string>
#include <vector>

#include "secondsheet/solvers/equation.hpp"

namespace secondsheet::fermions {

class Ultraviolet {
 public:
  Ultraviolet() = default;
  /// Throws std::invalid_argument for a kernel that no coupling is weak enough for.
  Ultraviolet(const std::vector<Structure>& structures, const std::vector<Term>& terms,
              const std::vector<Monomial>& numerator);

  /// Whether every coupling has a finite answer.
  [[nodiscard]] bool is_compact() const { return rates_[0].empty(); }

  /// The critical coupling of one sign, in modulus.
  [[nodiscard]] double critical(int sign) const;

  /// The least |λ| of that sign that can be told from the continuum below 1/critical.
  [[nodiscard]] double edge(int sign) const { return 1.01 / critical(sign); }

  /// `Equation::falloff` at a coupling. Throws std::invalid_argument past the critical one.
  [[nodiscard]] double falloff(double c) const;

  /// The message that says to give a cutoff.
  [[nodiscard]] std::string refusal(int sign, const std::string& why) const;

 private:
  /// For each sign of c, the largest eigenvalue of that sign, at equal steps of γ from 0.
  std::array<std::vector<double>, 2> rates_;
  double compact_falloff_ = infinity;
};

}  // namespace secondsheet::fermions
