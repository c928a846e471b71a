#include "secondsheet/solvers/harmonic/radial_samples.hpp"

#include <algorithm>
#include <array>

#include "secondsheet/numerics/interrupt.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr int sample_degree = 20;

using Exact = std::function<RadialValues(double)>;
using Radius = std::vector<double>::const_iterator;

// The weight of a node in sums over the extrema of a Chebyshev polynomial.
double weight(int node) { return node == 0 || node == sample_degree ? 0.5 : 1; }

// The size of the last two Chebyshev coefficients, summed over the harmonics.
double last_coefficients(const std::vector<RadialValues>& nodes) {
  double sum = 0;
  for (int order = sample_degree - 1; order <= sample_degree; ++order) {
    std::vector<Complex> coefficients(nodes[0].harmonics.size());
    for (int k = 0; k <= sample_degree; ++k) {
      const double factor =
          2 * weight(k) * std::cos(pi * order * k / sample_degree) / sample_degree;
      for (std::size_t n = 0; n < coefficients.size(); ++n)
        coefficients[n] += factor * nodes[k].harmonics[n];
    }
    for (const Complex coefficient : coefficients) sum += modulus(coefficient);
  }
  return sum;
}

bool interpolate(const Exact& exact, Radius from, Radius to, double tolerance,
                 std::vector<RadialValues>& found) {
  std::array<double, sample_degree + 1> places{};
  std::vector<RadialValues> nodes;
  double least = infinity;
  double noise = 0;
  for (int k = 0; k <= sample_degree; ++k) {
    places[k] = *from + (to[-1] - *from) * std::pow(std::sin(0.5 * pi * k / sample_degree), 2);
    const RadialValues& node = nodes.emplace_back(exact(places[k]));
    double size = 0;
    for (const Complex harmonic : node.harmonics) size += modulus(harmonic);
    least = std::min(least, size);
    noise = std::max(noise, node.noise);
  }
  const double miss = last_coefficients(nodes);
  if (!(miss < tolerance * least)) return false;
  for (auto radius = from; radius != to; ++radius) {
    RadialValues& own = found.emplace_back(
        RadialValues{std::vector<Complex>(nodes[0].harmonics.size()), 2 * (noise + miss)});
    std::array<double, sample_degree + 1> shares{};
    double total = 0;
    for (int k = 0; k <= sample_degree; ++k) {
      const double apart = *radius == places[k] ? 1e-200 : *radius - places[k];
      total += shares[k] = (k % 2 == 0 ? 1 : -1) * weight(k) / apart;
    }
    for (int k = 0; k <= sample_degree; ++k) {
      for (std::size_t n = 0; n < own.harmonics.size(); ++n)
        own.harmonics[n] += shares[k] / total * nodes[k].harmonics[n];
    }
  }
  return true;
}

}  // namespace

std::vector<RadialValues> sample_radii(const Exact& exact, const std::vector<double>& radii,
                                       double tolerance) {
  std::vector<RadialValues> found;
  found.reserve(radii.size());
  std::vector<std::pair<Radius, Radius>> pending{{radii.begin(), radii.end()}};
  while (!pending.empty()) {
    check_interrupt();
    const auto [from, to] = pending.back();
    pending.pop_back();
    if (to - from < 2 * sample_degree || to[-1] - *from <= 1e-9 * *from + 1e-50) {
      for (auto radius = from; radius != to; ++radius) {
        const bool again = radius != from && *radius == radius[-1];
        found.push_back(again ? found.back() : exact(*radius));
      }
    } else if (!interpolate(exact, from, to, tolerance, found)) {
      // The amplitude is smooth on a linear scale near the origin, and a logarithmic one far out.
      const double middle = std::sqrt(std::max(*from, 0.1 * to[-1]) * to[-1]);
      const auto split = std::upper_bound(from, to, middle);
      pending.insert(pending.end(), {{split, to}, {from, split}});
    }
  }
  return found;
}

}  // namespace secondsheet::harmonic
