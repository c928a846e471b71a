// Forces beyond a plain exchange, for every two-body system: vertices with a derivative, contact
// terms and bare poles. Every mass is in units of m.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/systems/fermions/dirac.hpp"

namespace secondsheet::forces {

/// A vector, whose positive strength attracts two scalars, a fermion and a scalar, or a fermion
/// and an antifermion. Or a pseudovector l̸γ₅/2m between two fermions.
struct DerivativeExchange {
  std::shared_ptr<const Kernel> kernel;  ///< from `monopole_kernel`
  double strength = 1;
  std::vector<double> channels = {};  ///< as in `Term`
  bool pseudovector = false;
  double kappa = 0;         ///< a fermion's tensor coupling
  double longitudinal = 0;  ///< 1/β² if the vector's propagator has the term l_μ l_ν/β², else 0
};

/// A term of rank one, whose Born term for scalars is 16π² strength (weight · v(p))², with
/// v = p^l (Λ²/(Λ² + p²))^(l+1).
struct SeparableForce {
  double cutoff;
  double strength = 1;
  int l = -1;  ///< the only wave of scalars in which it acts; with spin it plays no part
  /// For each channel, or for each of the states of two fermions.
  std::vector<double> weights = {1};
  /// It divides the term by M₀² - s, or for a fermion and a scalar by M₀ - √s.
  std::optional<double> bare_mass = std::nullopt;
};

struct Forces {
  std::vector<DerivativeExchange> exchanges = {};
  std::vector<SeparableForce> separables = {};

  [[nodiscard]] bool empty() const { return exchanges.empty() && separables.empty(); }

  /// The least exchanged mass; infinite if there is none.
  [[nodiscard]] double lightest() const;

  /// Moves shares that are free to move, until they are near enough to those on shell for the form
  /// factors of the separable terms.
  void suit_shares(std::vector<Channel>& channels) const;

  /// Makes the equation's kernel the sum of the `plain` terms and these. The particles are scalars
  /// if there is no `algebra`. Throws Inaccessible if a form factor is in the way of the path.
  void put(const std::vector<Term>& plain, const fermions::DiracAlgebra* algebra,
           Equation& equation) const;
};

}  // namespace secondsheet::forces
