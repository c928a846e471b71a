// The sums of barycentric interpolation, for several functions at once.
#pragma once

#include <array>

#include "secondsheet/numerics/lanes.hpp"
#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet {

/// That of one node of a Gauss rule, up to a common factor.
inline double barycentric_weight(const GaussRule& rule, int node) {
  const double x = rule.nodes[node];
  return (node % 2 == 0 ? 1 : -1) * std::sqrt((1 - x * x) * rule.weights[node]);
}

/// So many multiplications take as long as the division that they share.
inline constexpr int rows_at_once = 8;

/// Σ_k weights[k] rows[c][k] / (poles[k] - points), for each c. For use inside `vectorised`.
///
/// The infinitesimal makes a point that falls on a node give weights of 1 and 0, not NaN.
inline void sum_over_poles(const double* poles, const double* weights, int count,
                           const Lanes& points, const std::array<const double*, rows_at_once>& rows,
                           std::array<Lanes, rows_at_once>& result) {
  Lanes sums[rows_at_once] = {};
  for (int k = 0; k < count; ++k) {
    const Lanes term =
        broadcast(weights[k]) / (broadcast(poles[k]) - points + broadcast(infinitesimal));
    for (int c = 0; c < rows_at_once; ++c) sums[c] = sums[c] + broadcast(rows[c][k]) * term;
  }
  for (int c = 0; c < rows_at_once; ++c) result[c] = sums[c];
}

}  // namespace secondsheet
