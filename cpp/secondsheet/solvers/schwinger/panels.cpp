#include "secondsheet/solvers/schwinger/panels.hpp"

#include <algorithm>

#include "secondsheet/numerics/barycentric.hpp"

namespace secondsheet::schwinger {
namespace {

const std::vector<double>& barycentric_weights(int order) {
  static const auto all = [] {
    std::vector<std::vector<double>> made(max_order + 1);
    for (int n = 1; n <= max_order; ++n) {
      for (int j = 0; j < n; ++j) made[n].push_back(barycentric_weight(gauss_legendre(n), j));
    }
    return made;
  }();
  return all[order];
}

void divide(double from, double to, const Grading& grading, Panels& result) {
  constexpr double least_decay = 1.05;
  constexpr double left_to_ends = 7;  // the depth that a few nodes reach next to a logarithm
  const double reach = std::min({1.0, to / grading.scales[0], (1 - from) / grading.scales[1]});
  double depth = grading.depth + grading.power * std::log(reach);
  const int side = to < 0.5 ? 0 : 1;
  const double outer = std::max(side == 0 ? to : 1 - from, grading.scales[side]);
  if (outer < 0.25) depth += grading.outer_powers[side] * std::log(4 * outer);
  const bool at_end = from == 0 || to == 1;
  double decay = 2.5;
  const auto include = [&](Complex point) {
    decay = std::min(decay, ellipse_decay(ellipse_axis((2.0 * point - from - to) / (to - from))));
  };
  for (const Complex point : grading.singularities) include(point);
  if (from > 0) include(0);
  if (to < 1) include(1);
  const bool rough = at_end && (depth > left_to_ends * grading.gain - 3 || reach > 0.25);
  if ((rough || (decay < least_decay && depth > 0)) && to - from > 1e-10) {
    const double share = !rough || to - from == 1 ? 0.5 : from == 0 ? 0.25 : 0.75;
    divide(from, from + share * (to - from), grading, result);
    divide(from + share * (to - from), to, grading, result);
    return;
  }
  const double order = depth / (grading.gain * std::max(at_end ? 1.0 : decay, least_decay));
  result.add(from, to, std::clamp(static_cast<int>(order) + 2, 3, max_order));
}

}  // namespace

void Panels::add(double from, double to, int order) {
  panels.push_back({from, to, size(), order});
  const GaussRule& rule = gauss_legendre(order);
  for (int j = 0; j < order; ++j) {
    nodes.push_back(from + 0.5 * (to - from) * (1 + rule.nodes[j]));
    weights.push_back(0.5 * (to - from) * rule.weights[j]);
  }
}

Stencil Panels::at(double point) const {
  point = std::clamp(point, panels.front().from, panels.back().to);
  const Panel& panel = *std::partition_point(panels.begin(), panels.end() - 1,
                                             [point](const Panel& own) { return own.to < point; });
  const std::vector<double>& barycentric = barycentric_weights(panel.order);
  Stencil stencil{panel.first, panel.order, {}};
  double total = 0;
  for (int j = 0; j < panel.order; ++j) {
    stencil.weights[j] = barycentric[j] / (point - nodes[panel.first + j] + 1e-200);
    total += stencil.weights[j];
  }
  total = 1 / total;
  for (int j = 0; j < panel.order; ++j) stencil.weights[j] *= total;
  return stencil;
}

std::vector<double> Panels::integrals(bool from_left) const {
  std::vector<double> matrix(nodes.size() * nodes.size());
  for (const Panel& panel : panels) {
    const GaussRule& rule = gauss_legendre(panel.order / 2 + 1);
    const int end = panel.first + panel.order;
    for (int i = panel.first; i < end; ++i) {
      double* const row = &matrix[i * nodes.size()];
      for (int j = from_left ? 0 : end; j < (from_left ? panel.first : size()); ++j)
        row[j] = weights[j];
      const double half = 0.5 * ((from_left ? panel.from : panel.to) - nodes[i]);
      for (std::size_t q = 0; q < rule.nodes.size(); ++q) {
        const Stencil stencil = at(nodes[i] + half * (1 + rule.nodes[q]));
        for (int j = 0; j < stencil.order; ++j)
          row[stencil.first + j] += std::abs(half) * rule.weights[q] * stencil.weights[j];
      }
    }
  }
  return matrix;
}

Panels graded(const Grading& grading) {
  Panels result;
  result.nodes.reserve(96);
  result.weights.reserve(96);
  divide(0, 1, grading, result);
  return result;
}

std::vector<Complex> zeros_of(double a, double b, double c) {
  const Complex root = std::sqrt(Complex(b * b - 4 * a * c));
  const Complex larger = -0.5 * (b < 0 ? b - root : b + root);
  std::vector<Complex> zeros;
  if (larger != 0.0) zeros.push_back(a / larger);
  if (std::abs(c) > 1e-12 * modulus(larger)) zeros.push_back(larger / c);
  return zeros;
}

}  // namespace secondsheet::schwinger
