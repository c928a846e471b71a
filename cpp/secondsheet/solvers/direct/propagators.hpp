// The integral over z of the two propagators at one radius, on the adaptive grid.
#pragma once

#include <vector>

#include "secondsheet/solvers/direct/kernel.hpp"
#include "secondsheet/solvers/direct/route.hpp"

namespace secondsheet::direct {

/// ∫ dz √(1 - z²) G₀ f g at one radius, for f and g among the cardinal functions L_j and, last,
/// the on-shell leg K(r, z; p, 0). The leg is not smooth near the cut C₂, so it is not
/// interpolated.
class Moments {
 public:
  explicit Moments(int functions) : functions_(functions), values_(functions * functions) {}

  Complex& operator()(int f, int g) { return values_[f + functions_ * g]; }
  Complex operator()(int f, int g) const { return values_[f + functions_ * g]; }

 private:
  int functions_;
  std::vector<Complex> values_;
};

class Propagators {
 public:
  Propagators(const Problem& problem, const Route& route, const ZGrid& grid);

  /// The moments to about exp(-depth). Throws Inaccessible if a pole lies on the z interval and
  /// cannot be passed.
  [[nodiscard]] Moments moments(Complex radius, double depth, Kernel& kernel) const;

  /// |Im ϑ| of the pole that is furthest across the z interval: a power n of z grows as its
  /// exponential there. It is 0 where nothing is continued.
  [[nodiscard]] double detour(Complex radius) const;

 private:
  // One term residue / (position - z) of a propagator.
  struct Pole {
    int particle;
    Complex position;
    Complex residue;
    Complex latitude;
    bool subtracted;   // it is on the interval or has crossed it, and is integrated analytically
    Complex integral;  // of √(1 - z²) / (position - z), continued along the path
  };

  [[nodiscard]] std::vector<Pole> poles_at(Complex radius) const;
  [[nodiscard]] std::vector<ZNode> adaptive_rule(Complex radius, const std::vector<Pole>& poles,
                                                 double depth) const;

  const Problem& problem_;
  const Kinematics& kinematics_;
  const Route& route_;
  const ZGrid& grid_;
};

}  // namespace secondsheet::direct
