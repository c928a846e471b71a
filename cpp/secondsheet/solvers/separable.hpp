// What separable terms need beyond a solver: a kernel of finite rank has only a few eigenvalues,
// and that of a bare pole is infinite at the bare mass.
#pragma once

#include <functional>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet {

/// The 1/λ, with no error, that stands for an eigenvalue which the kernel does not have.
inline constexpr double no_eigenvalue = 1e100;

using EquationSolver = std::function<std::vector<Estimate>(const Equation&, const Request&)>;

/// `solve_equation` for an equation with separable terms or with no kernel at all, from a solver
/// that takes the equation as it is given.
std::vector<Estimate> solve_with_separables(Equation equation, const Request& request,
                                            const EquationSolver& solve);

}  // namespace secondsheet
