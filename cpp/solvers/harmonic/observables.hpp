// Every observable on one grid and basis.
#pragma once

#include <vector>

#include "solvers/harmonic/system.hpp"
#include "solvers/request.hpp"

namespace secondsheet::harmonic {

struct Reading {
  Complex value;
  double noise;  ///< the error from iteration and rounding
  double scale;  ///< a relative change δ of the equation changes the value by about scale · δ
};

struct Readings {
  std::vector<Reading> values;
  /// What each harmonic contributes, in units of a reading's scale.
  std::vector<double> profile;
};

/// Solves the equation that the request needs, iterating down to `tolerance`.
Readings observe(const Problem& problem, const System& system, const Request& request,
                 const Point& point, double tolerance);

}  // namespace secondsheet::harmonic
