#include "secondsheet/numerics/quadrature.hpp"

#include <array>
#include <atomic>
#include <memory>
#include <stdexcept>

namespace secondsheet {
namespace {

// Newton's method on P_n, from the Chebyshev estimate of each root.
GaussRule compute_rule(int order) {
  GaussRule rule{std::vector<double>(order), std::vector<double>(order)};
  for (int i = 0; i < (order + 1) / 2; ++i) {
    long double x = std::cos(pi * (i + 0.75) / (order + 0.5));
    long double slope = 1;
    for (int iteration = 0; iteration < 6; ++iteration) {
      long double previous = 1;
      long double current = x;
      for (int n = 2; n <= order; ++n) {
        const long double next = ((2 * n - 1) * x * current - (n - 1) * previous) / n;
        previous = current;
        current = next;
      }
      slope = order * (x * current - previous) / (x * x - 1);
      x -= current / slope;
    }
    rule.nodes[i] = static_cast<double>(-x);
    rule.nodes[order - 1 - i] = static_cast<double>(x);
    rule.weights[i] = rule.weights[order - 1 - i] =
        static_cast<double>(2 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

}  // namespace

const GaussRule& gauss_legendre(int order) {
  if (order < 1 || order > max_gauss_order) {
    throw std::invalid_argument("the order of a Gauss rule must be from 1 to 1024");
  }
  // No lock, so that a fork in one thread cannot leave the child waiting on another.
  static std::array<std::atomic<const GaussRule*>, max_gauss_order + 1> rules{};
  const GaussRule* known = rules[order].load();
  if (known == nullptr) {
    auto fresh = std::make_unique<const GaussRule>(compute_rule(order));
    if (rules[order].compare_exchange_strong(known, fresh.get())) known = fresh.release();
  }
  return *known;
}

}  // namespace secondsheet
