// How fine a grid and how many harmonics a request is likely to need.
#pragma once

#include "secondsheet/solvers/harmonic/ladder_operator.hpp"

namespace secondsheet::harmonic {

/// The depth that buys a factor e. Values at a point lack the doubled order that Gauss rules give
/// to integrals.
inline double effort_for(const Request& request) {
  return is_off_shell(request.observable) ? 1.4 : 1;
}

/// The power of r with which the weight of the kernel's kink falls in the tail.
double falloff_for(const Request& request);

/// The least l of any structure.
int least_orbital(const Equation& equation);

/// The largest `Route::rate`.
double rate_of(const std::vector<Course>& courses);

/// For harmonics like those of `top`, the structure with the highest degrees.
Resolution first_resolution(const Problem& problem, const Request& request, const Basis& top);

/// The `Problem::leading` of a request, for harmonics with this `step` in degree.
int leading_harmonics(const Problem& problem, const Request& request, int step);

/// The `Problem::caution`. Where the terms hardly fall, their size is known less well.
double caution_for(const Problem& problem);

/// The depth that a grid needs on top of its aim, for what grows along the routes and then cancels.
double added_depth(const Problem& problem, const Basis& top);

/// Kernels that are stored harmonic by harmonic must fit in memory.
int max_nodes(const Equation& equation, const Basis& top);

}  // namespace secondsheet::harmonic
