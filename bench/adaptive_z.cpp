// Nodes in z that the adaptive and the plain grid need for the propagator's integral, to 1e-6 at
// every point of the paper's path.
#include <algorithm>
#include <cstdio>

#include "secondsheet.hpp"
#include "solvers/direct/gathered_rule.hpp"
#include "solvers/direct/z_grid.hpp"

using namespace secondsheet;
using namespace secondsheet::direct;

namespace {

// Against ∫ dz √(1 - z²) / (z₀ - z) = π (z₀ - √(z₀² - 1)).
bool is_accurate(const std::vector<ZNode>& rule, Complex z0) {
  Complex sum = 0;
  for (const ZNode& node : rule) sum += node.weight / (z0 - node.z);
  return std::abs(sum * (z0 + std::sqrt(z0 - 1.0) * std::sqrt(z0 + 1.0)) / pi - 1.0) < 1e-6;
}

std::size_t adaptive_nodes(Complex z0) {
  for (int depth = 6;; ++depth) {
    std::vector<ZNode> rule;
    const Complex latitude = std::asin(z0);
    const Integrand integrand{{latitude, pi - latitude, -pi - latitude}, 2};
    for (const RealNode node : gathered_rule(-pi / 2, pi / 2, integrand, depth)) {
      rule.push_back(z_node(node.position, node.weight));
    }
    if (is_accurate(rule, z0)) return rule.size();
  }
}

std::size_t plain_nodes(Complex z0) {
  int size = 2;
  while (!is_accurate(plain_z_rule(size), z0)) size += 1 + size / 20;
  return size;
}

}  // namespace

int main() {
  for (const double a : {0.2, 0.05, 0.01, 0.002}) {
    const Complex sqrt_t{a, 1.5};
    std::size_t adaptive = 0;
    std::size_t plain = 0;
    for (const Segment& segment : paper_path(sqrt_t, 4).segments) {
      for (int k = 1; k <= 20; ++k) {
        const Complex r = segment.point(k / 20.0);
        const Complex z0 = (r * r + sqrt_t * sqrt_t + 1.0) / (2.0 * r * sqrt_t);
        adaptive = std::max(adaptive, adaptive_nodes(z0));
        plain = std::max(plain, plain_nodes(z0));
      }
    }
    std::printf("sqrt_t = %g+1.5i: %zu adaptive nodes, %zu plain\n", a, adaptive, plain);
  }
}
