// The integral that fixes the sign of an eigenfunction, in both solvers.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"

namespace secondsheet {

struct RadialSample {
  Complex radius;
  Complex weight;  ///< in ∫ dr
  Complex term;    ///< the weight times F(r)
};

/// ∫ dr F(r) / (1 + r²) from 0 to ∞, to a per cent or so, along a path with Re r > 0.
///
/// No grid resolves the pole at r = i, which the path grazes on the physical axis above √t = 2i.
/// So F(i) is subtracted, and its integral, which is π/2 on any such path, is added back.
Complex sign_integral(std::vector<RadialSample> samples);

}  // namespace secondsheet
