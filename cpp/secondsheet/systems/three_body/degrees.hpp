// The error of a result that converges as a power of the degree, and oscillates as it does so.
//
// Two neighbouring degrees can agree far better than either is right. So a result is compared with
// every degree over a whole period of the oscillation, which is 6.
#pragma once

#include <functional>

#include "secondsheet/numerics/convergence.hpp"

namespace secondsheet::three_body {

inline constexpr int first_degree = 4;
inline constexpr int degree_step = 2;
inline constexpr int period = 6;

struct Climb {
  double rtol;
  double power;  ///< no error is taken to fall faster than this power of the degree
  int fixed;     ///< if this is not 0, the degree to end on, whatever the tolerance
  std::function<bool(int)> affords;
  /// A force of very short range needs about this degree, and below it a result drifts as a
  /// logarithm.
  double resolving;
  /// It may raise errors, for what one value tells of another, before they are judged.
  std::function<void(std::vector<Estimate>&)> widen;
};

/// Solves at ever higher degrees until the tolerance is met, or no higher one can be afforded.
std::vector<Estimate> climb(const Climb& how,
                            const std::function<std::vector<Reading>(int)>& solve);

}  // namespace secondsheet::three_body
