// The adaptive grid: Gauss nodes gathered around the singularities nearest to an interval.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet::direct {

struct RealNode {
  double position;
  double weight;
};

/// What is known of an integrand on a real interval.
struct Integrand {
  std::vector<Complex> singularities;
  double frequency = 0;  ///< of its fastest oscillation, in radians per unit length
  double closest = 0;    ///< a singularity nearer to the interval counts as this far away
};

/// ln ρ of the largest ellipse with foci `low` and `high` that holds none of the singularities.
double decay_on(double low, double high, const std::vector<Complex>& singularities);

/// A rule on [low, high] with a relative error of about exp(-depth).
///
/// The interval is split beneath each near singularity, and a sinh map crowds the nodes towards
/// that point, so that their number grows only with the logarithm of the distance.
std::vector<RealNode> gathered_rule(double low, double high, Integrand integrand, double depth);

}  // namespace secondsheet::direct
