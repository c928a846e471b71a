#include "secondsheet/numerics/lu.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "secondsheet/numerics/parallel.hpp"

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

TEST_CASE("a large system is solved with pivoting, and can be interrupted") {
  const int size = 1037;
  std::vector<Complex> matrix(size * size);
  std::vector<Complex> source(size);
  const auto exact = [](int j) { return Complex(1 + j % 7, j % 3); };
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      const Complex entry = i == (5 * j + 3) % size ? 100.0 : std::polar(1.0, 0.37 * i * i * j + j);
      matrix[j * size + i] = i == j ? 0.0 : entry;
      source[i] += matrix[j * size + i] * exact(j);
    }
  }
  const std::vector<Complex> found =
      solve_by_lu(size, matrix, source).value_or(std::vector<Complex>(size));
  double worst = 0;
  for (int j = 0; j < size; ++j) worst = std::max(worst, std::abs(found[j] - exact(j)));
  CHECK(worst < 1e-10);

  bool finished = false;
  const auto solve = [&](std::size_t) {
    std::this_thread::sleep_for(std::chrono::milliseconds(60));  // until a poll is due
    finished = solve_by_lu(size, matrix, source).has_value();
  };
  CHECK_THROWS_AS(parallel_for(1, 1, solve, [] { throw std::exception(); }), std::exception);
  CHECK_FALSE(finished);
}
