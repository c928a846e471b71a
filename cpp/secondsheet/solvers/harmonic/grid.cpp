#include "secondsheet/solvers/harmonic/grid.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "secondsheet/geometry/expansion.hpp"
#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/numerics/subdivision.hpp"

namespace secondsheet::harmonic {
namespace {

using Kind = Singularity::Kind;

constexpr int max_carried_degree = 16;  // harmonics up to this need no nodes of their own
constexpr double short_panel_order = 12;

void add_legs(std::vector<Leg>& legs, Corner from, Corner to) {
  if (from.on_branch_point && to.on_branch_point) {
    const Corner middle{0.5 * (from.at + to.at), false, to.flips};
    add_legs(legs, from, middle);
    add_legs(legs, middle, to);
  } else if (to.on_branch_point) {
    legs.push_back({to.at, from.at - to.at, 2, true, to.flips});
  } else {
    legs.push_back({from.at, to.at - from.at, from.on_branch_point ? 2 : 1, false, to.flips});
  }
}

std::vector<Leg> legs_of(const Route& route, double outer_scale) {
  std::vector<Leg> legs;
  for (std::size_t i = 1; i < route.corners.size(); ++i) {
    add_legs(legs, route.corners[i - 1], route.corners[i]);
  }
  const Corner last = route.corners.back();
  const double reach = std::max(0.8 * outer_scale, 1.5 * last.at.real());
  add_legs(legs, last, {{reach, last.at.imag()}});
  legs.push_back({{0, last.at.imag()}, reach, -2, false});
  return legs;
}

void find_obstacles(const Leg& leg, const Singularities& singularities, double depth,
                    std::vector<Obstacle>& obstacles) {
  obstacles.clear();
  const double extent = modulus(leg.scale);
  for (const Singularity& point : singularities.points) {
    const bool mapped_away = leg.power == 2 && point.kind != Kind::induced &&
                             modulus(point.at - leg.origin) <= 4 * touching * modulus(point.at);
    const bool unseen =
        point.kind == Kind::external || (point.kind == Kind::hidden && leg.flips == 0);
    if (unseen || mapped_away || depth + point.depth <= 0) continue;
    const Complex u = joined(leg.preimage(parts(point.at)));
    Obstacle obstacle{u, depth + point.depth, 0, 0};
    if (point.kind != Kind::pole && point.kind != Kind::hidden && leg.power > 0) {
      const double size = modulus(point.at) / extent;
      obstacle.softness = point.kind == Kind::induced ? 1.5 : 1.0;
      obstacle.reach = leg.power == 1 ? size : std::sqrt(std::norm(u) + size) - modulus(u);
    }
    obstacles.push_back(obstacle);
  }
  // A power of r that is not whole is a branch point at u = 0. A Gauss rule leaves little of it.
  if (leg.power < 0 && singularities.falloff >= max_scale_free_falloff &&
      singularities.falloff < infinity)
    obstacles.push_back({0.0, depth - 3, 2 * singularities.falloff, 1});
}

// The nodes needed on top of the singularities' to follow the n-th powers of w and h.
double order_for_harmonics(const Leg& leg, double from, double to,
                           const Singularities& singularities, const Basis& basis, double depth) {
  std::array<Complex, 4> r;
  for (int k = 0; k < 4; ++k) r[k] = leg.point(from + (to - from) * (0.02 + 0.32 * k));
  const double reach = std::max(modulus(r[0]), modulus(r[3]));
  std::array<Singularities::Ratios, 2> at_ends{};
  double anisotropy = 0;
  double change = 0;
  for (std::size_t i = 0; i < singularities.cuts.size(); ++i) {
    std::array<Complex, 4> ratio;
    for (int k = 0; k < 4; ++k) ratio[k] = ratio_at(singularities.cuts[i], r[k]);
    double travelled = 0;
    for (int k = 0; k < 4; ++k) {
      anisotropy = std::max(anisotropy, modulus(ratio[k]));
      if (k > 0) travelled += modulus(ratio[k] - ratio[k - 1]);
    }
    change = std::max(change, travelled);
    singularities.include(i, ratio[0], at_ends[0]);
    singularities.include(i, ratio[3], at_ends[1]);
  }
  change = change / (anisotropy + 1e-30) + modulus(r[3] - r[0]) / (reach + singularities.beta);
  const double rate =
      std::max(singularities.rate(r[0], at_ends[0]), singularities.rate(r[3], at_ends[1]));
  const double local_depth = std::max(0.0, depth + singularities.inner_depth(reach));
  const double degree = std::min<double>(basis.top_degree(),
                                         basis.l + local_depth / std::max(-rough_log(rate), 1e-3));
  // Harmonics that do not fall at all need the full accuracy.
  const double effort = rate > 0.99 ? std::clamp((local_depth - 12) / 5, 1.0, 3.0) : 1;
  const double waves = 0.15 * effort * degree * change;
  // A short panel needs more nodes for each wave than a long one.
  return effort > 1 ? std::max(waves, std::min(2 * waves, short_panel_order)) : waves;
}

// The nodes needed to follow a solution that varies on the scale of a smooth kernel's width.
double order_for_width(const Leg& leg, double from, double to, double width, double depth) {
  if (leg.power < 0) return 0;
  const double widths = modulus(leg.scale) * leg.slope(to) * (to - from) / width;
  return std::sqrt(depth) * (0.45 * widths + 0.5 * std::sqrt(widths));
}

// An equation with no scale at large r is the same on every octave, so a panel that spans many of
// them, as one that ends at infinity does, has eigenvalues of its own. These panels are all alike,
// and stop where the solution no longer matters.
template <typename Complete>
void divide_scale_free_tail(const Leg& leg, const Singularities& singularities, double depth,
                            const std::vector<Obstacle>& obstacles, const Complete& complete,
                            std::vector<Interval>& intervals) {
  constexpr double widest = 1.0 / 3;
  constexpr int max_steps = 32;  // out to r = 1e30
  double furthest = std::max(modulus(leg.scale), singularities.plateau);
  for (const Complex radius : singularities.legs) furthest = std::max(furthest, modulus(radius));
  double shrink = widest;
  int count = max_steps;
  if (singularities.plateau > 0) {
    // The end moves with the depth, so that two grids show what it costs.
    const double length =
        0.5 * (std::log(furthest / modulus(leg.scale)) + depth / singularities.falloff);
    count = static_cast<int>(std::ceil(-length / std::log(widest)));
    shrink = std::exp(-length / count);
  }
  std::vector<std::pair<double, double>> steps;  // the end of each panel, and its depth
  steps.reserve(count);
  for (int k = 0; k < count; ++k) {
    const double to = std::pow(shrink, k);
    const double beyond = std::max(0.0, std::log(modulus(leg.point(to)) / furthest));
    const double local = depth - singularities.falloff * beyond;
    if (local < 0) break;
    steps.emplace_back(to, local);
  }
  for (auto step = steps.rbegin(); step != steps.rend(); ++step) {
    const auto at_least = [&](double from, double to, double order) {
      const double share = std::log(from / to) / std::log(widest);
      return std::max(complete(from, to, order), 5 + 0.4 * step->second * std::sqrt(share));
    };
    subdivide(shrink * step->first, step->first, obstacles, max_panel_order, at_least, intervals);
  }
}

template <int Power>
void place_nodes(Panel panel, Grid& grid) {
  panel.leg.power = Power;
  const GaussRule& rule = gauss_legendre(panel.order);
  const double* positions = rule.nodes.data();
  const double* widths = rule.weights.data();
  const double half = 0.5 * (panel.to - panel.from);
  Parts<double> origin = parts(panel.leg.origin);
  Parts<double> scale = parts(panel.leg.scale);
  const double sign = panel.leg.inward ? -1 : 1;
  const SplitView<double> nodes = grid.nodes.view() + panel.first;
  const SplitView<double> weights = grid.weights.view() + panel.first;
  double* const spacings = &grid.spacings[panel.first];
  SECONDSHEET_INDEPENDENT
  for (int j = 0; j < panel.order; ++j) {
    const double u = panel.from + half * (1 + positions[j]);
    Parts<double> r = origin + scale * panel.leg.stretch(u);
    Parts<double> dr = scale * (sign * panel.leg.slope(u) * half * widths[j]);
    nodes.set(j, r);
    weights.set(j, r * r * (r * dr));
    spacings[j] = std::sqrt((dr.re * dr.re + dr.im * dr.im) / (r.re * r.re + r.im * r.im));
  }
}

}  // namespace

void Grid::add_panels(const Course& course, const Basis& basis, double depth, int zeros) {
  const Singularities& singularities = course.singularities;
  const Route& route = course.route;
  const double width = singularities.outline.width;
  real = real && route.height() == 0;
  size = padded(size);
  std::vector<Obstacle> obstacles;
  std::vector<Interval> intervals;
  obstacles.reserve(singularities.points.size());
  intervals.reserve(8);
  panels.reserve(8);
  for (const Leg& leg : legs_of(route, singularities.outer_scale)) {
    find_obstacles(leg, singularities, depth, obstacles);
    const auto complete = [&](double from, double to, double order) {
      if (width < infinity) order = std::hypot(order, order_for_width(leg, from, to, width, depth));
      // The zeros are spread evenly in ln r, and most lie outside the scale of the masses. The
      // steep factor r^l / (r² + m²)^l needs as many nodes as √(l · depth / 10) zeros would.
      const double inner = modulus(leg.point(leg.power < 0 ? to : from));
      const double outer = leg.power < 0 ? infinity : modulus(leg.point(to));
      const double share =
          leg.power < 0 ? 2 * (to - from)
                        : std::min(1.0, std::abs(outer - inner) /
                                            (singularities.inner_scale + std::min(inner, outer)));
      order +=
          1.5 + share * std::sqrt(zeros * (zeros + 0.25 * depth) + 0.1 * basis.degree(0) * depth);
      if (basis.top_degree() > max_carried_degree && order < max_panel_order) {
        // High harmonics need less accuracy than the first, so a few more nodes are spared.
        const double more = order_for_harmonics(leg, from, to, singularities, basis, depth);
        order += more * std::min(1.0, 2 * more / order);
      }
      // The logarithms at infinity leave an error that falls as a high power of the order.
      if (leg.power < 0 && from == 0)
        order = std::max(order, 2 * std::sqrt(to) * std::exp(depth / 16));
      // A Gaussian has an essential singularity there.
      if (leg.power < 0 && width < infinity) order += 0.3 * depth * std::sqrt(to - from) * to;
      return order;
    };
    intervals.clear();
    if (leg.power < 0 &&
        (singularities.falloff < max_scale_free_falloff || singularities.plateau > 0)) {
      divide_scale_free_tail(leg, singularities, depth, obstacles, complete, intervals);
    } else {
      subdivide(0, 1, obstacles, max_panel_order, complete, intervals);
    }
    for (const Interval& interval : intervals) {
      panels.push_back({leg, interval.from, interval.to, size, interval.order, channels()});
      size += interval.order;
    }
  }
  ends.push_back(padded(size));
}

Grid::Grid(const std::vector<Course>& courses, const Basis& basis, double depth, int zeros) {
  for (const Course& course : courses) add_panels(course, basis, depth, zeros);
  place_all();
}

Grid::Grid(std::vector<Panel> given) : panels(std::move(given)) {
  for (Panel& panel : panels) panel.first = std::exchange(size, size + panel.order);
  ends.push_back(padded(size));
  place_all();
}

void Grid::place_all() {
  // Each panel is read in whole lanes from its own first node.
  for (const Panel& panel : panels)
    stride = std::max(stride, padded(panel.first + padded(panel.order)));
  nodes.reset(stride);
  weights.reset(stride);
  ends.back() = stride;
  spacings.assign(size, 0.0);
  for (const Panel& panel : panels) {
    vectorised([&] {
      if (panel.leg.power == 1) return place_nodes<1>(panel, *this);
      if (panel.leg.power == 2) return place_nodes<2>(panel, *this);
      place_nodes<-2>(panel, *this);
    });
    if (panel.leg.flips != 0) {
      flips.resize(stride);
      std::fill_n(&flips[panel.first], panel.order, panel.leg.flips);
    }
    const int end = panel.first + panel.order;
    if (&panel != &panels.back() && (&panel)[1].channel == panel.channel) continue;
    for (int i = end; i < ends[panel.channel]; ++i) nodes.set(i, nodes[end - 1]);
  }
}

double depth_for_nodes(const std::vector<Course>& courses, const Basis& basis, int nodes,
                       int zeros) {
  double low = 1;
  double high = 700;
  while (high > 1.02 * low) {
    const double middle = std::sqrt(low * high);
    (Grid(courses, basis, middle, zeros).size > nodes ? high : low) = middle;
  }
  return low;
}

PathNodes Grid::path(int channel) const {
  const int start = start_of(channel);
  return {nodes.view() + start, weights.view() + start, ends[channel] - start,
          flips.empty() ? nullptr : &flips[start]};
}

}  // namespace secondsheet::harmonic
