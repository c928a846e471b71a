// Every observable on one grid and basis.
#pragma once

#include "secondsheet/solvers/harmonic/readings.hpp"
#include "secondsheet/solvers/harmonic/system.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet::harmonic {

/// Solves the equation that the request needs, until iteration leaves a relative `tolerance`.
Readings observe(const Problem& problem, const System& system, const Request& request,
                 const Point& point, double tolerance, const std::optional<Start>& start);

}  // namespace secondsheet::harmonic
