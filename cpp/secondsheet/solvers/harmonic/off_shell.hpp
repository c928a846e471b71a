// Amplitudes at any relative momentum, on one grid and basis.
#pragma once

#include "secondsheet/solvers/harmonic/readings.hpp"
#include "secondsheet/solvers/harmonic/system.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::harmonic {

/// The off-shell vertex, or the half-off-shell T of the first external state.
Readings observe_off_shell(const Problem& problem, const System& system, const Request& request,
                           const Point& point, double tolerance);

Readings observe_eigenfunction(const Problem& problem, const System& system, const Request& request,
                               const Point& point, double tolerance);

}  // namespace secondsheet::harmonic
