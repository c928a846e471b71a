// The eigenstates of three particles, at one degree after another.
#pragma once

#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/systems/three_body/degrees.hpp"
#include "secondsheet/systems/three_body/three_body.hpp"

namespace secondsheet::three_body {

class ThreeBody::Solver {
 public:
  /// Refuses a degree that the request fixes, if that would pass the limit of memory. Each
  /// degree is solved as for the tolerance `rtol`.
  Solver(const ThreeBody& system, const Request& request, bool real, double rtol);

  /// Makes the equation of this degree, with hyperradii that suit the energy.
  void start(int degree, Complex sqrt_t);
  [[nodiscard]] const Faddeev& equation() const { return *equation_; }

  /// By the real part, in the request's direction.
  [[nodiscard]] Ranking ranking(double floor = -infinity) const {
    return {request_.ranking.direction < 0 ? -1 : 1, floor};
  }
  /// What stands for an eigenvalue that lies below the floor.
  [[nodiscard]] Complex below(double floor) const { return 0.5 * ranking().direction * floor; }

  /// The first states, or those above the `floor`. With `sharp`, the tolerance holds for their
  /// vectors.
  std::vector<Eigenstate> states_at(Complex sqrt_t, double floor = -infinity, bool sharp = false);

  /// A state that converges slowly can lie below another at low degrees, and overtake it later.
  /// This gets the results, and for each state how far past it the next one's λ may end, or 0.
  using Widening = std::function<void(std::vector<Estimate>&, const std::vector<double>&)>;

  /// Climbs the degrees, unless the system is a rough one. `solve` must end with `states_at`.
  std::vector<Estimate> converge(double power,
                                 const std::function<std::vector<Reading>(int)>& solve,
                                 const Widening& widen) const;

 private:
  /// One more than the request counts, if that one might overtake the last.
  [[nodiscard]] int followed() const;
  [[nodiscard]] std::vector<double> overtaking(const std::vector<Estimate>& gaps) const;
  [[nodiscard]] int nodes_at(int degree) const;
  [[nodiscard]] bool affords(int degree, double share) const;

  const ThreeBody& system_;
  const Request& request_;
  Team team_;
  bool real_;
  double rtol_;
  double crowding_ = 1;  ///< the factor on the number of hyperradii, for a narrow force
  std::unique_ptr<Faddeev> equation_;
  std::optional<Complex> energy_;  ///< that it was last moved to
  std::optional<Start> start_;
  std::vector<Complex> eigenvalues_;  ///< of the last solve, as many as are followed
};

/// The errors of eigenvalues are taken to fall at most as this power of the degree, and those of an
/// amplitude at one point as the next.
inline constexpr double eigenvalue_power = 2;
inline constexpr double pointwise_power = 1;

}  // namespace secondsheet::three_body
