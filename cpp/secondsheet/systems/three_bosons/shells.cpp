#include "secondsheet/systems/three_bosons/shells.hpp"

#include <algorithm>

#include "secondsheet/numerics/subdivision.hpp"

namespace secondsheet::three_bosons {
namespace {

constexpr int max_order = 40;

Complex kinetic(Complex k, double mass) { return k * k / (mass + std::sqrt(mass * mass + k * k)); }

// Calls `add(k, dk)` along a path from 0 to the k at which a particle of this mass has half of Re
// M.
template <class Add>
void walk(const Pair& pair, const Energy& energy, double mass, double depth, const Add& add) {
  const double half = 0.5 * energy.mass.real();
  if (!(half > mass)) return;
  const double end = std::sqrt((half - mass) * (half + mass));
  const Complex turn = std::polar(1.0, -energy.angle);
  // The pair's threshold, and the exchanged particle's, are at k² of about M - 3.
  const Complex root = std::sqrt(energy.excess);
  const double scale = std::min(std::abs(pair.inverse_length), 1.0);
  const double least = std::max(modulus(root), scale * std::exp(-0.6 * depth));
  std::vector<Obstacle> obstacles{{{0, -mass}, depth, 0, 0}};
  for (const double factor : {1.0, -1.0, 1.155, -1.155})
    obstacles.push_back({factor * root, depth, energy.excess == 0.0 ? 2.0 : 0.0, scale});
  if (pair.dimer) {
    const Complex pole = external_node(*pair.dimer, energy).momentum;
    const double binding = std::sqrt(pair.dimer->binding);
    for (const double side : {1.0, -1.0}) {
      if (modulus(pole) > std::exp(-depth) * binding)
        obstacles.push_back({side * pole, depth, 1, binding});
      obstacles.push_back({0.5 * side * pole - Complex(0, binding), depth, 0, 0});
    }
  }
  // The kernel is singular where one momentum is the other, turned by 60°.
  const int count = static_cast<int>(2 * std::log(end / least)) + 2;
  for (int k = 0; k < count; ++k) {
    const double size = end * std::exp(-0.5 * k);
    const double own = depth + 2 * std::min(0.0, std::log(size / (scale + 1e-300)));
    obstacles.push_back({size * turn * std::polar(1.0, pi / 3), own, 0, 0});
  }
  const Complex corner = 0.55 * end * turn;
  for (const auto& leg : {std::pair<Complex, Complex>{0, corner}, {corner, end}}) {
    const Complex from = leg.first;
    const Complex to = leg.second;
    std::vector<Obstacle> seen = obstacles;
    for (Obstacle& obstacle : seen) {
      obstacle.at = (obstacle.at - from) / (to - from);
      obstacle.reach /= modulus(to - from);
    }
    // What the ray sees of itself, the second leg does not.
    if (from != 0.0) seen.resize(seen.size() - count);
    std::vector<Interval> intervals;
    const auto complete = [&](double low, double high, double order) {
      return std::max(order + 2, 2 + 0.5 * depth * std::sqrt((high - low) * modulus(to - from)));
    };
    subdivide(0, 1, seen, max_order, complete, intervals);
    for (const Interval& interval : intervals) {
      const GaussRule& rule = gauss_legendre(interval.order);
      const double width = 0.5 * (interval.to - interval.from);
      for (int j = 0; j < interval.order; ++j) {
        add(from + (to - from) * (interval.from + width * (1 + rule.nodes[j])),
            (to - from) * width * rule.weights[j]);
      }
    }
  }
}

}  // namespace

std::vector<ShellNode> shell_nodes(const Pair& pair, const Energy& energy, double depth) {
  const Complex mass = energy.mass;
  std::vector<ShellNode> nodes;
  walk(pair, energy, 1, depth, [&](Complex k, Complex dk) {
    const Complex own = kinetic(k, 1);
    const Complex gap = 2.0 * mass * own - energy.excess * (1.0 + mass);
    Complex amplitude = pair.amplitude(gap, energy.continued);
    if (pair.dimer) {
      // Next to its pole, f keeps its digits only as the pole itself.
      const double binding = pair.dimer->binding;
      const Complex distance =
          2.0 * mass * own - (energy.excess + binding) * (1.0 + mass - binding);
      if (modulus(distance) < 1e-8 * binding) amplitude = pair.dimer->residue / distance;
    }
    nodes.push_back({k, own - 0.5 * energy.excess, 4.0 * k * k * dk * amplitude / (1.0 + own)});
  });
  if (!pair.dimer) return nodes;
  const Dimer& dimer = *pair.dimer;
  walk(pair, energy, dimer.mass, depth, [&](Complex k, Complex dk) {
    const Complex own = dimer.mass + kinetic(k, dimer.mass);
    const Complex short_by = kinetic(k, 1) + kinetic(k, dimer.mass) - energy.excess - dimer.binding;
    const Complex spectator = short_by * (1.0 + kinetic(k, 1) + mass - own);
    nodes.push_back(
        {k, 0.5 * (mass + 1.0) - own, 4.0 * k * k * dk * dimer.residue / (own * spectator)});
  });
  return nodes;
}

ShellNode external_node(const Dimer& dimer, const Energy& energy) {
  const Complex mass = energy.mass;
  const Complex own = (energy.excess + dimer.binding) * (mass - 1.0 + dimer.mass) / (2.0 * mass);
  const Complex k = std::sqrt(own * (2.0 + own));
  return {k.imag() < 0 ? -k : k, own - 0.5 * energy.excess, 0.0};
}

Complex exchange(const ShellNode& one, const ShellNode& other) {
  const Complex sum = one.energy + other.energy;
  const Complex middle =
      sum * (2.0 - sum) + one.momentum * one.momentum + other.momentum * other.momentum;
  const Complex ratio = 2.0 * one.momentum * other.momentum / middle;
  const Complex square = ratio * ratio;
  if (std::norm(square) > 1e-4)
    return std::log((1.0 + ratio) / (1.0 - ratio)) / (2.0 * ratio * middle);
  Complex series = 0;
  for (int odd = 15; odd > 0; odd -= 2) series = series * square + 1.0 / odd;
  return series / middle;
}

}  // namespace secondsheet::three_bosons
