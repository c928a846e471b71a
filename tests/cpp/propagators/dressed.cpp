#include <doctest/doctest.h>

#include "secondsheet/propagators/dressed/solution.hpp"

using namespace secondsheet;
using namespace secondsheet::propagators;

TEST_CASE("a weak coupling gives the one-loop bubble on every ray") {
  const double c = 1e-7;
  Ray ray({c, {1, 1}}, 1e-14);
  while (ray.stage() < 4) ray = ray.next();
  for (const Complex p_squared : {Complex(-1), Complex(0, 3), Complex(-20, 5)}) {
    const Complex half = 0.5 * std::sqrt(p_squared);
    const Complex bubble = 2.0 - 2.0 * std::sqrt(1.0 + half * half) * std::asinh(half) / half;
    const Pair<Complex> masses = ray.mass_squared(p_squared);
    CHECK(std::abs((1.0 - masses[0]) / c - bubble) < 1e-5);
    CHECK(std::abs((1.0 - masses[1]) / c - 0.5 * bubble) < 1e-5);
  }
}

TEST_CASE("the slope is the derivative of the mass function") {
  const Ray ray({2, {1, 9}}, 1e-14);
  for (const double x : {0.0, 3.0}) {
    const double step = 1e-4;
    const Complex difference = 4.0 * ray.mass_squared(x + step)[1] - 3.0 * ray.mass_squared(x)[1] -
                               ray.mass_squared(x + 2 * step)[1];
    CHECK(std::abs(difference / (2 * step) - ray.slope(x)[1]) < 1e-8);
  }
}

TEST_CASE("the renormalisation conditions hold, or the failure is reported") {
  const Solution solution = renormalise(0.5, {1, 16}, 100);
  const Pair<Estimate> masses =
      evaluate(solution, Quantity::mass_squared, {100}, 1e-8).estimates[0];
  CHECK(std::abs(masses[0].value - 1.0) <= masses[0].error);
  CHECK(std::abs(masses[1].value - 16.0) <= masses[1].error);
  CHECK_THROWS_AS(renormalise(0.8, {1, 16}, 100), NoSolution);
}
