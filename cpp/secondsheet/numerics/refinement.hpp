// The one loop that refines a solution until it meets a tolerance, and judges its error.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

#include "secondsheet/numerics/estimate.hpp"

namespace secondsheet {

struct Tolerance {
  double relative;
  double absolute = 0;

  [[nodiscard]] double allowed(Complex value, double least_size = 0) const {
    return relative * std::max(modulus(value), least_size) + absolute;
  }
};

/// The values at one resolution, with the errors that their solver finds for them.
struct Trial {
  std::vector<Estimate> values;
  /// The part of each error that comes from iteration and rounding; empty if there is none.
  std::vector<double> noise = {};
  /// Whether no finer trial would have less noise.
  bool at_precision = false;
  /// For each value, a size below which the tolerance is no longer relative to it; or empty.
  std::vector<double> least_sizes = {};
};

/// Gives the next finer trial, or none at the solver's limits. Its argument is the largest error of
/// the trial before, over the allowed one; 1 at first.
using Refiner = std::function<std::optional<Trial>(double excess)>;

/// The best trial, once one meets the tolerance or only noise is left, the solver is at its limits,
/// or `patience` trials in a row have brought no clear gain. Empty if there was no trial at all.
///
/// An earlier trial can look better than it is, since two coarse grids may agree by accident. So
/// its error is raised to its distance from every later one.
std::vector<Estimate> refine(Tolerance tolerance, int patience, const Refiner& next);

}  // namespace secondsheet
