// Two particles of which one or both have spin 1/2, in one partial wave:
//   Γ = 16π² c ∫ K C[S(k₊) Γ S(k₋)] for a fermion and an antifermion, S = (m - i k̸)/(k² + m²),
//   Γ = 16π² c ∫ K S(k₊) D(k₋) Γ for a fermion and a scalar.
// Two fermions obey the first with the other parity, and with the other sign for a vector.
#pragma once

#include <optional>
#include <vector>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/fermions/dirac.hpp"
#include "secondsheet/systems/fermions/ultraviolet.hpp"
#include "secondsheet/systems/forces/forces.hpp"

namespace secondsheet::fermions {

struct SpinTerm {
  std::shared_ptr<const Kernel> kernel;
  double strength = 1;
  Coupling coupling = Coupling::scalar;
};

class Wave : public Solvable {
 public:
  /// The `masses` are in units of their mean. A `conjugation` of ±1 keeps the states of that charge
  /// conjugation, and needs equal masses with no `partition`; 0 keeps all. The `forces` add to the
  /// terms.
  Wave(DiracAlgebra algebra, int conjugation, const std::vector<SpinTerm>& terms,
       std::array<double, 2> masses, std::optional<double> partition = std::nullopt,
       forces::Forces forces = {});

  /// Its `states` are those of the conjugation that was asked for.
  [[nodiscard]] const DiracAlgebra& algebra() const { return algebra_; }

  /// The least c of this sign at which the equation has no finite answer; it may be infinite.
  [[nodiscard]] double critical_coupling(int sign) const { return ultraviolet_.critical(sign); }

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override;

  /// The eigenvalues, an eigenfunction as [angle][structure], or the partial waves and their parts
  /// as [coupling][state][state]. The request's `l` and `time_parity` play no part.
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

  void put_kernel(Equation& equation) const override { forces_.put(terms_, &algebra_, equation); }

 private:
  [[nodiscard]] Equation equation_at(const Request& request, Complex sqrt_t) const;
  [[nodiscard]] std::vector<Estimate> scatter(Equation equation, const Request& request,
                                              const Point& point) const;
  [[nodiscard]] std::vector<Estimate> bind(Equation equation, const Request& request,
                                           const Point& point) const;

  DiracAlgebra algebra_;
  PropagatorPair propagators_;
  std::optional<double> partition_;
  std::vector<Structure> structures_;
  std::vector<Term> terms_;
  forces::Forces forces_;
  Ultraviolet ultraviolet_;
  std::shared_ptr<Cache> fills_ = std::make_shared<Cache>();
};

}  // namespace secondsheet::fermions
