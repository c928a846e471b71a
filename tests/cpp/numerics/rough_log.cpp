#include "secondsheet/numerics/rough_log.hpp"

#include <doctest/doctest.h>

#include <cmath>

using namespace secondsheet;

TEST_CASE("the rough logarithm keeps its relative error, next to 1 too") {
  for (int step = -20000; step <= 20000; ++step) {
    const double x = std::exp(std::sinh(step * 3.6e-4));
    CHECK(std::abs(rough_log(x) - std::log(x)) <= 2e-4 * std::abs(std::log(x)));
  }
  CHECK(rough_log(0) < -700);
}
