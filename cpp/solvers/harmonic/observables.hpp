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

/// What a solve can pass on to a finer one.
struct Start {
  Seed seed;
  double gap = 0;        ///< from an eigenvalue to the others
  bool relaxed = false;  ///< whether a linear solve was weak enough to have its residual relaxed
};

struct Readings {
  std::vector<Reading> values;
  /// What each harmonic contributes, in units of a reading's scale.
  std::vector<double> profile;
  std::optional<Start> start = std::nullopt;
};

/// Solves the equation that the request needs, iterating down to `tolerance`.
Readings observe(const Problem& problem, const System& system, const Request& request,
                 const Point& point, double tolerance, const std::optional<Start>& start);

}  // namespace secondsheet::harmonic
