// Results together with the sizes that their tolerance is relative to.
#pragma once

#include "secondsheet/numerics/convergence.hpp"

namespace secondsheet::currents {

/// The values of `converge`, and after them all those sizes.
inline std::vector<Estimate> converge_with_sizes(double rtol, const Schedule& schedule,
                                                 const std::function<Readings(Resolution)>& solve) {
  std::vector<Reading> last;
  std::vector<Estimate> all = converge({rtol}, schedule, [&](Resolution resolution) {
    return Readings(last = solve(resolution).values);
  });
  for (std::size_t k = 0; k < last.size(); ++k)
    all.push_back({std::max(modulus(all[k].value), last[k].least_size), 0});
  return all;
}

}  // namespace secondsheet::currents
