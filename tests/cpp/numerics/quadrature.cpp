#include <doctest/doctest.h>

#include "secondsheet/numerics/legendre.hpp"
#include "secondsheet/numerics/subdivision.hpp"

using namespace secondsheet;

TEST_CASE("a subdivided rule integrates past a nearby pole") {
  const Complex pole{0.3, 1e-5};
  std::vector<Interval> intervals;
  const auto complete = [](double, double, double order) { return order + 1; };
  CHECK(subdivide(0, 1, {{pole, 30, 0, 0}}, 28, complete, intervals) < 400);
  Complex sum = 0;
  for (const Interval& interval : intervals) {
    const GaussRule& rule = gauss_legendre(interval.order);
    const double half = 0.5 * (interval.to - interval.from);
    for (int k = 0; k < interval.order; ++k) {
      sum += half * rule.weights[k] / (interval.from + half * (1 + rule.nodes[k]) - pole);
    }
  }
  CHECK(std::abs(sum - (std::log(1.0 - pole) - std::log(-pole))) < 1e-10);
}

TEST_CASE("Q_l matches its integral on both sides of the change of recurrence") {
  const GaussRule& rule = gauss_legendre(400);
  for (const Complex y : {Complex(0.5), Complex(40.0), Complex(-0.4, 0.1), Complex(-2.0, -1.0)}) {
    for (const int l : {0, 1, 2, 7}) {
      Complex sum = 0;
      for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
        sum +=
            0.5 * rule.weights[k] * legendre_p(l, rule.nodes[k]) / (1.0 + y * (1 - rule.nodes[k]));
      }
      CHECK(std::abs(scaled_legendre_q(l, y) - sum) < 1e-13);
    }
  }
}
