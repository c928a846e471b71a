// The error of a result from two solves of unlike resolution, for solvers that one depth steers.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "secondsheet/numerics/refinement.hpp"

namespace secondsheet {

/// A value that nearly vanishes is judged as if it were this share of what stands beside it.
inline constexpr double least_share = 1e-3;

struct Resolution {
  double depth;  ///< it aims at a relative error exp(-depth)
  int turn;      ///< the number of solves before it
};

/// One value of one solve.
struct Reading {
  Complex value;
  double noise = 0;       ///< the error from iteration and rounding
  double least_size = 0;  ///< the tolerance is relative to this, if the value is smaller
  /// A relative change δ of the equation changes the value by about scale · δ. By default that is
  /// the size to which the tolerance is relative.
  std::optional<double> scale = std::nullopt;
};

struct Schedule {
  double depth;  ///< of the first solve
  /// Whether a resolution can be had. The second solve is made whatever this says.
  std::function<bool(Resolution)> affords;
  /// Whether neighbouring values may change places between two solves, as eigenvalues can.
  bool unordered = false;
  double step = 3;        ///< in depth
  double most_added = 4;  ///< to a step, after a solve that missed by far
  /// The factor on the change between two solves. The accuracy sweep checks it.
  double caution = 1.5;
};

/// How far value `k` has moved between two solves. If they are `unordered`, it may have changed
/// places with a neighbour.
template <class Values>
double change_of(const Values& coarse, const Values& fine, std::size_t k, bool unordered) {
  double least = modulus(fine[k].value - coarse[k].value);
  for (std::size_t other = k > 0 ? k - 1 : 1; unordered && other <= k + 1; other += 2) {
    if (other < coarse.size()) {
      least = std::min(least, std::max(modulus(fine[k].value - coarse[other].value),
                                       modulus(fine[other].value - coarse[k].value)));
    }
  }
  return least;
}

/// Solves ever finer, until two solves agree to the tolerance.
std::vector<Estimate> converge(Tolerance tolerance, const Schedule& schedule,
                               const std::function<std::vector<Reading>(Resolution)>& solve);

}  // namespace secondsheet
