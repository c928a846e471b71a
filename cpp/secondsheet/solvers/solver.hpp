// What every system does on its way to a solver.
#pragma once

#include <functional>

#include "secondsheet/solvers/equation.hpp"
#include "secondsheet/solvers/request.hpp"

namespace secondsheet {

/// Throws std::invalid_argument with this message unless the condition holds.
void require(bool condition, const char* message);

/// Checks what makes no sense for any system.
void check_request(const Request& request, const Point& point);

/// The values from the solver that the request names, for any observable but the amplitude.
///
/// The equation says what `l`, `sheet` and `time_parity` mean. Amplitudes are amputated, without
/// the residues Z₁Z₂. On-shell ones are matrices [external][external] for each coupling, and
/// off-shell ones are [structure][angle], in the first channel.
///
/// Throws Inaccessible if that solver does not reach the point.
std::vector<Estimate> solve_equation(const Equation& equation, const Request& request,
                                     const Point& point);

/// Values that are functions of t with f(t*) = f(t)*, from those in the upper right quadrant.
std::vector<Estimate> in_any_quadrant(
    const Point& point, const std::function<std::vector<Estimate>(const Point&)>& solve);

}  // namespace secondsheet
