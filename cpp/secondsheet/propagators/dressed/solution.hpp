// The renormalised solution of the propagator equations, with errors.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "secondsheet/numerics/estimate.hpp"
#include "secondsheet/propagators/dressed/ray.hpp"

namespace secondsheet::propagators {

/// The best theory that meets the renormalisation conditions, and that of the grid before.
/// Successive stages take them in turn, so that their difference enters every error.
using Solution = std::array<Theory, 2>;

/// The solution with M²(point) and M'²(point) given, where point ≥ -M²(point). Throws NoSolution.
Solution renormalise(double coupling, const Pair<double>& masses_squared, double point,
                     const std::function<void()>& poll = {});

enum class Quantity {
  mass_squared,  ///< M² and M'²
  inverse,       ///< p² + M² and p² + M'²
  z,             ///< 1 / (1 + dM²/dp²) of both
  pole,          ///< the constituent's squared pole mass, and the residue of 1/(p² + M²) there
};

struct Values {
  std::vector<Pair<Estimate>> estimates;
  std::string obstacle;  ///< what stopped the contour from turning further, if anything did
};

/// A quantity at each p², where the timelike axis stands for p² + i0. A pole ignores p².
Values evaluate(const Solution& solution, Quantity quantity, const std::vector<Complex>& p_squared,
                double rtol, const std::function<void()>& poll = {});

}  // namespace secondsheet::propagators
