// The one rule for the error of a result, from two solves of unlike resolution.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "secondsheet/numerics/refinement.hpp"

namespace secondsheet {

/// A value that nearly vanishes is judged as if it were this share of what stands beside it.
inline constexpr double least_share = 1e-3;

struct Resolution {
  double depth;       ///< it aims at a relative error exp(-depth)
  int turn;           ///< the number of solves before it
  int harmonics = 0;  ///< 0 if they follow from the depth
  double faded = 0;   ///< the share of the harmonics that is faded out, and not cut off
};

/// One value of one solve.
struct Reading {
  Complex value;
  double noise = 0;       ///< the error from iteration and rounding
  double least_size = 0;  ///< the tolerance is relative to this, if the value is smaller
  /// A relative change δ of the equation changes the value by about scale · δ. By default that is
  /// the size to which the tolerance is relative.
  std::optional<double> scale = std::nullopt;
  /// On another sheet, the first-sheet value if that is so large that this one hardly depends on
  /// it, and no pole is the reason. Two solves then agree however wrong both are.
  Complex saturating = 0;
  bool by_size = false;  ///< whether only its modulus matters

  [[nodiscard]] double sensitivity() const {
    return scale ? *scale : std::max(modulus(value), least_size);
  }
};

/// What one solve gives.
struct Readings {
  Readings(std::vector<Reading> given = {}) : values(std::move(given)) {}

  /// Raises the profile to take in `terms`, one for each harmonic.
  void widen_profile(const std::vector<double>& terms, double unit);

  std::vector<Reading> values;
  /// What each harmonic contributes, in units of a reading's scale; empty if there are none.
  std::vector<double> profile;
};

/// The sum of the harmonics that a solve left out, and the factor from one to the next.
struct Tail {
  double sum = 0;
  double ratio = 0;
};

/// A solve, with the tail that follows from its profile.
struct Pass {
  Pass(Resolution used, Readings readings);

  Resolution resolution;
  std::vector<Reading> values;
  Tail tail;
};

/// What solvers differ in. tests/sweeps/accuracy_sweep.py checks their choices.
struct ErrorRule {
  double caution = 1.5;  ///< the factor on the change between two solves
  /// Whether neighbouring values may change places between two solves, as eigenvalues can.
  bool unordered = false;
  /// Two solves can agree by accident, so this times the error that the finer aims at is a floor.
  double margin = 2;
  double effort = 1;               ///< the depth that buys a factor e
  double rounding = 50 * epsilon;  ///< in units of a reading's scale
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

/// The values of the finer solve. Each error adds the change from the coarser one, the harmonics
/// left out, the error that the finer grid aims at, and what iteration and rounding leave.
Trial compare(const Pass& coarse, const Pass& fine, const ErrorRule& rule);

/// The steps of a solver that one depth steers.
struct Schedule {
  double depth;  ///< of the first solve
  /// Whether a resolution can be had. The second solve is made whatever this says.
  std::function<bool(Resolution)> affords;
  bool unordered = false;  ///< as in `ErrorRule`
  double step = 3;         ///< in depth
  double most_added = 4;   ///< to a step, after a solve that missed by far
  double caution = 1.5;    ///< as in `ErrorRule`
  int patience = 2;        ///< as for `refine`
};

/// Solves ever finer, until two solves agree to the tolerance.
std::vector<Estimate> converge(Tolerance tolerance, const Schedule& schedule,
                               const std::function<Readings(Resolution)>& solve);

}  // namespace secondsheet
