// The partial waves and the vertex of any discretisation.
#pragma once

#include "secondsheet/numerics/resolvent.hpp"
#include "secondsheet/solvers/discretisation.hpp"

namespace secondsheet {

/// Solves for each state on shell, until iteration leaves a relative `tolerance`. It sets out from
/// the `start` if it can, and leaves one there. It adds the solutions to `solutions`, if that is
/// given.
Readings on_shell_values(const Discretisation& discretisation, const Request& request,
                         double tolerance, std::optional<Start>& start,
                         std::vector<SplitArray>* solutions = nullptr);

struct Solved {
  SplitArray vector;
  double noise;  ///< relative
};

/// The solution at unit coupling whose source is that of the vertex.
Solved solve_vertex(const Discretisation& discretisation, double tolerance);

/// The state whose eigenvalue is known to be 1, which needs no search. The `guess` must have some
/// overlap with it. Its noise includes by how much it misses the homogeneous equation.
Solved solve_homogeneous(const Discretisation& discretisation, const SplitArray& guess,
                         double tolerance);

/// A large operator gets fewer steps. If they are too few, the residual goes into the error.
int max_steps(const Discretisation& discretisation);

/// The relative error that iteration and rounding leave in the source of a solution.
double source_error(const Resolvent& resolvent, const Resolvent::Solution& solution, double c);

}  // namespace secondsheet
