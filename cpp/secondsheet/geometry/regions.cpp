#include "secondsheet/geometry/regions.hpp"

#include <algorithm>

#include "secondsheet/geometry/stretch.hpp"

namespace secondsheet {
namespace {

// Where f_+(q², α, z) turns vertical, for q in the lower right quadrant.
Complex bulge(Complex centre, double mass) {
  for (const Stretch& stretch : stretches_of({{"", centre, mass}})) {
    if (stretch.side < 0 && !stretch.intrudes()) return stretch.rightmost().position();
  }
  return 0;
}

}  // namespace

TwoCuts::TwoCuts(Complex sqrt_t, double exchange_mass)
    : a(std::max(std::abs(sqrt_t.real()), infinitesimal)),
      b(std::max(std::abs(sqrt_t.imag()), infinitesimal)),
      beta(exchange_mass) {
  const Complex momentum = std::sqrt(Complex((b - 1) * (b + 1) - a * a, -2 * a * b));
  c = momentum.real();
  d = -momentum.imag();
}

std::vector<Cut> TwoCuts::cuts() const {
  return {{"propagator cut C1", {a, b}, 1}, {"exchange cut C2", {c, -d}, beta}};
}

double TwoCuts::critical_beta() const {
  if (a >= c) return std::sqrt(2 * std::norm(propagator_point()) / (1 - b + a / c * d));
  // (G - √(G² - 8a²R₂²)) / 2a, without the cancellation.
  const double g = b * c + 3 * a * d;
  const double ratio = a * std::hypot(c, d) / g;
  return 4 * ratio * std::hypot(c, d) / (1 + std::sqrt(std::max(1 - 8 * ratio * ratio, 0.0)));
}

double TwoCuts::least_beta() const {
  double low = critical_beta();
  if (a < c || b <= 1 || modulus(bulge({c, -d}, low)) >= modulus(propagator_point())) return low;
  // The bulge recedes as the mass grows, and is gone at 2d.
  double high = 2 * d;
  while (high - low > 2 * epsilon * high) {
    const double middle = 0.5 * (low + high);
    (bulge({c, -d}, middle).real() > a ? low : high) = middle;
  }
  return high;
}

Region TwoCuts::region() const {
  const bool propagator_crosses = b > 1 || (b == 1 && a > infinitesimal);
  const bool exchange_crosses = d > beta || (d == beta && std::min(a, b) > infinitesimal);
  if (!propagator_crosses && !exchange_crosses) return Region::one;
  if (!(beta > least_beta())) return Region::inaccessible;
  if (a >= c) return propagator_crosses ? Region::four : Region::two;
  return exchange_crosses ? Region::five : Region::three;
}

bool TwoCuts::admits_ray() const {
  return region() != Region::inaccessible && a * (beta - d) + c * (1 - b) > 0;
}

}  // namespace secondsheet
