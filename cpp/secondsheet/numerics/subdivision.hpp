// Composite Gauss rules with the fewest nodes for an integrand whose singularities are known.
#pragma once

#include <algorithm>
#include <vector>

#include "secondsheet/numerics/quadrature.hpp"

namespace secondsheet {

/// A singularity in the plane of the integration variable.
struct Obstacle {
  Complex at;
  double depth;     ///< ln of its size over the tolerance
  double softness;  ///< an interval of length L < reach next to it holds (L/reach)^softness of it
  double reach;
};

struct Interval {
  double from;
  double to;
  int order;
};

/// Subdivision stops here, with more nodes than any caller accepts.
inline constexpr std::size_t max_intervals = 1000;

/// Appends intervals that cover [from, to] to `intervals`, and returns their number of nodes.
///
/// `complete(from, to, order)` turns the order that the obstacles ask for into the one to use.
template <class Complete>
int subdivide(double from, double to, const std::vector<Obstacle>& obstacles, int max_order,
              const Complete& complete, std::vector<Interval>& intervals, int depth_left = 40) {
  const double middle = 0.5 * (from + to);
  const double half = 0.5 * (to - from);
  double needed = 0;
  Complex worst = 0;
  for (const Obstacle& obstacle : obstacles) {
    const Complex s = (obstacle.at - middle) / half;
    const double axis = ellipse_axis(s);
    // ln ρ ≥ 2(ρ - 1)/(ρ + 1), which spares most of the logarithms.
    if (obstacle.depth * obstacle.depth * (axis + 1) < 16 * needed * needed * (axis - 1)) continue;
    double depth = obstacle.depth;
    const double extent = half * (1 + axis);
    if (extent < obstacle.reach) depth += obstacle.softness * rough_log(extent / obstacle.reach);
    const double order = depth / (2 * ellipse_decay(axis) + 1e-9);
    if (order > needed) {
      needed = order;
      worst = s;
    }
  }
  const double wanted = complete(from, to, needed);
  const int order = static_cast<int>(std::ceil(std::min(wanted, 1e6)));
  const std::size_t mark = intervals.size();
  if (order > 2 * max_order / 3 && depth_left > 0 && mark < max_intervals &&
      half > 64 * epsilon * std::abs(middle)) {
    // Split under the worst singularity, or geometrically towards the end that it is close to.
    double split = needed < 0.5 * wanted ? 0.0 : worst.real();
    if (std::abs(split) > 0.7) {
      const double gap = 0.5 * modulus({1 - std::abs(split), worst.imag()});
      split = std::copysign(1 - 2 * std::clamp(0.8 * std::sqrt(gap), 0.12, 0.5), split);
    }
    const double at = middle + half * split;
    int nodes = subdivide(from, at, obstacles, max_order, complete, intervals, depth_left - 1);
    nodes += subdivide(at, to, obstacles, max_order, complete, intervals, depth_left - 1);
    if (nodes < order || order > max_order) return nodes;
    intervals.resize(mark);
  }
  intervals.push_back({from, to, std::min(order, max_order)});
  return intervals.back().order;
}

}  // namespace secondsheet
