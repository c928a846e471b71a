// The on-shell amplitude at given angles, from its partial waves.
#pragma once

#include <functional>

#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet {

/// T_on as [coupling][angle]. `solve_wave` gives the values for a request of one partial wave.
std::vector<Estimate> sum_waves(
    const Model& model, const Equation& equation, const Request& request, const Point& point,
    const std::function<std::vector<Estimate>(const Request&)>& solve_wave);

}  // namespace secondsheet
