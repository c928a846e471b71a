// The eigenstates of three particles, at one degree after another.
#pragma once

#include "secondsheet/systems/three_body/degrees.hpp"
#include "secondsheet/systems/three_body/three_body.hpp"

namespace secondsheet::three_body {

class ThreeBody::Solver {
 public:
  /// Refuses a degree that the request fixes, if that would pass the limit of memory.
  Solver(const ThreeBody& system, const Request& request, bool real);

  /// Makes the equation of this degree, with hyperradii that suit the energy.
  void start(int degree, Complex sqrt_t);
  [[nodiscard]] const Faddeev& equation() const { return *equation_; }

  /// The first states, or those above the `floor`. With `sharp`, the tolerance holds for their
  /// vectors.
  std::vector<Eigenstate> states_at(Complex sqrt_t, double floor = -infinity, bool sharp = false);

  /// Climbs the degrees, unless the system is a rough one.
  std::vector<Estimate> converge(double power,
                                 const std::function<std::vector<Reading>(int)>& solve) const;

 private:
  [[nodiscard]] int nodes_at(int degree) const;
  [[nodiscard]] bool affords(int degree, double share) const;

  const ThreeBody& system_;
  const Request& request_;
  bool real_;
  std::unique_ptr<Faddeev> equation_;
  std::optional<Complex> energy_;  ///< that it was last moved to
  std::optional<Start> start_;
};

/// The errors of eigenvalues are taken to fall at most as this power of the degree, and those of an
/// amplitude at one point as the next.
inline constexpr double eigenvalue_power = 2;
inline constexpr double pointwise_power = 1;

}  // namespace secondsheet::three_body
