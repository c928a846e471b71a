// The on-shell amplitude at given angles, from its partial waves.
#pragma once

#include <functional>

#include "secondsheet/systems/scalars/model.hpp"

namespace secondsheet {

/// Whether the model has a separable term with an l in this range.
bool has_separable(const Model& model, int lowest, int highest);

/// T_on as [coupling][angle]. `solve_wave` gives one partial wave, less the Born term of the
/// exchanges.
std::vector<Estimate> sum_waves(
    const Model& model, const Equation& equation, const Request& request, const Point& point,
    const std::function<std::vector<Estimate>(const Request&)>& solve_wave);

}  // namespace secondsheet
