// The partial waves and the vertex on one grid and basis.
#pragma once

#include "secondsheet/numerics/resolvent.hpp"
#include "secondsheet/solvers/harmonic/readings.hpp"
#include "secondsheet/solvers/harmonic/system.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::harmonic {

/// Solves for each external state, until iteration leaves a relative `tolerance`.
Readings observe_on_shell(const Problem& problem, const System& system, const Request& request,
                          double tolerance, const std::optional<Start>& start);

/// A large system gets fewer steps. If they are too few, the residual goes into the error.
int max_steps(const System& system);

/// The relative error that iteration and rounding leave in the source of a solution.
double source_error(const Resolvent& resolvent, const Resolvent::Solution& solution, double c);

}  // namespace secondsheet::harmonic
