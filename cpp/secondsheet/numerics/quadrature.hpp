// Gauss rules on [-1, 1], and how fast they converge.
#pragma once

#include <vector>

#include "secondsheet/numerics/complex.hpp"
#include "secondsheet/numerics/rough_log.hpp"

namespace secondsheet {

struct GaussRule {
  std::vector<double> nodes;  ///< ascending
  std::vector<double> weights;
};

inline constexpr int max_gauss_order = 1024;

/// The Gauss-Legendre rule of 1 to max_gauss_order nodes, computed once and shared by all threads.
const GaussRule& gauss_legendre(int order);

/// The semi-major axis of the ellipse with foci ±1 that passes through `s`.
inline double ellipse_axis(Complex s) { return 0.5 * (modulus(s - 1.0) + modulus(s + 1.0)); }

/// ln ρ of that ellipse: a singularity on it leaves a Gauss rule of order n an error ρ^(-2n).
inline double ellipse_decay(double axis) {
  return axis > 1 ? rough_log(axis + std::sqrt((axis - 1) * (axis + 1))) : 0.0;
}

}  // namespace secondsheet
