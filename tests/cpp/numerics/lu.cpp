#include "numerics/lu.hpp"

#include <doctest/doctest.h>

using namespace secondsheet;

TEST_CASE("LU solves a system that needs pivoting, for each source") {
  const auto solutions = solve_by_lu(2, {0, {0, 2}, 1, 1}, {3, {3, 2}, 0, -2});
  const std::vector<Complex> found = solutions.value_or(std::vector<Complex>());
  const std::vector<Complex> expected{1, 3, {0, 1}, 0};
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) CHECK(std::abs(found[i] - expected[i]) < 1e-15);
}

TEST_CASE("LU reports a matrix that is singular or not finite") {
  CHECK_FALSE(solve_by_lu(2, {1, 2, 2, 4}, {1, 2}).has_value());
  CHECK_FALSE(solve_by_lu(2, {0, 0, 0, 0}, {0, 0}).has_value());
  CHECK_FALSE(solve_by_lu(2, {1, 0, infinity, 1}, {1, 1}).has_value());
}
