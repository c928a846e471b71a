// Three scalars or three quarks with a ladder in each pair, at √t = iM/2.
//
// The operator is not compact. Where a pair alone has the eigenvalue λ at the mass 2M/3, the three
// have a continuum up to λ. A basis turns that into eigenvalues that look like any other, so all
// that lie in it are refused.
#pragma once

#include "secondsheet/numerics/cache.hpp"
#include "secondsheet/solvers/solvable.hpp"
#include "secondsheet/systems/three_body/values.hpp"

namespace secondsheet::three_body {

/// A request's `angular_nodes` is the degree to end on, and its `radial_nodes` the hyperradii
/// there.
class ThreeBody : public Solvable {
 public:
  /// The `pairs` are the two-body equations that bound the continuum, and must outlive it. There is
  /// a state where the `coupling` times λ is 1. With a `rough_degree`, eigenvalues and masses are
  /// those of that one basis, as if it were exact. They are smooth, and serve to search for poles.
  ThreeBody(Numbers numbers, std::shared_ptr<const Constituents> constituents,
            std::vector<const Solvable*> pairs, double coupling, int rough_degree);

  /// The largest mass short of the particles' poles, as well as it is known from this `mass`.
  [[nodiscard]] double pole_limit(double mass) const;

  /// Three times the real part of the lightest pole.
  [[nodiscard]] double free_mass() const { return 3 * constituents_->first_pole(infinity).real(); }

  /// The mass at which the continuum reaches 1, or else the `pole_limit`.
  [[nodiscard]] double mass_limit() const;

  [[nodiscard]] std::size_t value_count(const Request& request, const Point& point) const override;

  /// Inverse eigenvalues, which are NaN in the continuum. Or an amplitude where the pair has no
  /// relative momentum, as [angle][entry], with the norm ∫ Γ̄ S₁S₂S₃ Γ d ln λ/dM² = 1.
  [[nodiscard]] std::vector<Estimate> solve(const Request& request,
                                            const Point& point) const override;

  /// M² of eigenvalue number `request.count`. Throws Inaccessible unless that is below the limit.
  [[nodiscard]] Estimate squared_mass(const Request& request) const;

  /// The shares of the total orbitals 0 to 3 in the norm of that eigenvalue's state.
  [[nodiscard]] std::vector<Estimate> shares(const Request& request, Complex sqrt_t) const;

  /// Its amplitude with the same norm, at each k₁ and k₂, as from `AmplitudeValues::at`.
  [[nodiscard]] std::vector<Estimate> amplitude(const Request& request, Complex sqrt_t,
                                                const std::vector<std::array<Momentum, 2>>& points,
                                                bool whole) const;

  [[nodiscard]] const Numbers& numbers() const { return numbers_; }

 private:
  class Solver;
  class MassSearch;

  void require_clear(Complex sqrt_t) const;
  [[nodiscard]] std::string mass_text(double mass) const;
  /// The largest rank of an eigenvalue in the continuum, at the real part of a mass.
  [[nodiscard]] Estimate edge(double mass, int direction) const;
  [[nodiscard]] std::vector<Estimate> eigenvalues(const Request& request, Complex sqrt_t) const;
  [[nodiscard]] std::vector<Estimate> normalised(
      const Request& request, Complex sqrt_t, std::size_t points, bool whole,
      const std::function<std::vector<Complex>(const AmplitudeValues&, std::size_t)>& value_at)
      const;

  Numbers numbers_;
  std::shared_ptr<const Constituents> constituents_;
  std::vector<const Solvable*> pairs_;
  double coupling_;
  int rough_degree_;
  mutable Cycles cycles_;
  mutable Cache known_;
};

}  // namespace secondsheet::three_body
