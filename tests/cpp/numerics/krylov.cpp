#include <doctest/doctest.h>

#include "secondsheet/numerics/resolvent.hpp"
#include "secondsheet/numerics/ritz.hpp"

using namespace secondsheet;

namespace {

constexpr int size = 40;

Complex entry(int i) {
  const int level = i / 2;
  return std::polar(1.0 / ((level + 1) * (level + 1)), 0.1 * level);
}

// Diagonal, with every eigenvalue twice.
void diagonal(const SplitArray& x, SplitArray& y) {
  for (int i = 0; i < size; ++i) y.set(i, entry(i) * x[i]);
}

}  // namespace

TEST_CASE("one Krylov space solves every coupling, and LU takes over where it is cut short") {
  SplitArray source(size);
  for (int i = 0; i < size; ++i) source.set(i, {1.0, 0.1 * i});
  const std::vector<double> couplings{0.3, -7.0, 30.0, 0.0};
  for (const int max_steps : {300, 3}) {
    const Resolvent resolvent = solve_shifted(diagonal, source, couplings, 1e-13, max_steps);
    for (std::size_t k = 0; k < couplings.size(); ++k) {
      const SplitArray x = combine(resolvent.basis, resolvent.solutions[k].coefficients);
      for (int i = 0; i < size; ++i) {
        CHECK(std::abs(x[i] - source[i] / (1.0 - couplings[k] * entry(i))) < 1e-10);
      }
    }
  }
}

TEST_CASE("a double eigenvalue is found twice") {
  const std::vector<RitzPair> pairs = dominant_eigenpairs(diagonal, size, 5, 1e-12, 2);
  for (int i = 0; i < 5; ++i) CHECK(std::abs(pairs[i].value - entry(i)) < 1e-11);
}

namespace {

SplitArray ones() {
  SplitArray vector(size);
  for (int i = 0; i < size; ++i) vector.set(i, 1.0);
  return vector;
}

// The largest entry of b - (1 - cA) x, less the remainder that the solution claims.
double unclaimed_residual(const Resolvent& resolvent, double c) {
  const Resolvent::Solution& solution = resolvent.solutions[0];
  const SplitArray x = combine(resolvent.basis, solution.coefficients);
  double largest = 0;
  for (int i = 0; i < size; ++i) {
    const Complex claimed = solution.remainder.value_or(0.0) * resolvent.basis.back()[i];
    largest = std::max(largest, std::abs(1.0 - (1.0 - c * entry(i)) * x[i] - claimed));
  }
  return largest;
}

// Diagonal, with the eigenvalues 1, `second`, 1/9, 1/16, ...
Operator ladder(double second) {
  return [second](const SplitArray& x, SplitArray& y) {
    for (int i = 0; i < size; ++i) y.set(i, (i == 1 ? second : 1.0 / ((i + 1) * (i + 1))) * x[i]);
  };
}

}  // namespace

TEST_CASE("only a weak coupling stops at the relaxed residual, and it reports what remains") {
  for (const double c : {0.5, 9.0}) {
    const Resolvent resolvent = solve_shifted(diagonal, ones(), {c}, 1e-13, 300, {1e-4, 2});
    CHECK(resolvent.solutions[0].remainder.has_value() == (c < 2));
    CHECK((resolvent.solutions[0].residual > 1e-8) == (c < 2));
    CHECK(unclaimed_residual(resolvent, c) < 1e-11);
  }
}

TEST_CASE("a good guess needs fewer steps for the same solution") {
  constexpr double c = 3;
  SplitArray guess(size);
  for (int i = 0; i < size; ++i) guess.set(i, (1 + 1e-7 * (i % 3)) / (1.0 - c * entry(i)));
  const Resolvent warm = improve_guess(diagonal, ones(), c, guess, 1e-12, 300, {});
  CHECK(unclaimed_residual(warm, c) < 1e-11);
  CHECK(warm.basis.size() < solve_shifted(diagonal, ones(), {c}, 1e-12).basis.size());
}

TEST_CASE("an isolated eigenvalue comes with a gap that is no larger than the true one") {
  const RitzPair pair = isolated_eigenpair(ladder(0.3), ones(), 1e-20).value_or(RitzPair{});
  CHECK(std::abs(pair.value - 1.0) < 1e-10);
  CHECK(pair.gap <= 0.7);
  CHECK(pair.gap > 0.6);
  CHECK_FALSE(isolated_eigenpair(ladder(0.9), ones(), 1e-20).has_value());
  CHECK_FALSE(isolated_eigenpair(ladder(-1), ones(), 1e-20).has_value());
}

TEST_CASE("eigenvalues are followed from a rough sum of their vectors") {
  SplitArray guess(size);
  for (int i = 0; i < size; ++i) guess.set(i, i < 3 ? 1.0 : 1e-4);
  const std::vector<RitzPair> pairs = follow_eigenpairs(ladder(0.25), guess, 3, 1e-12, 0.4);
  for (int i = 0; i < 3; ++i) {
    CHECK(std::abs(pairs[i].value * double((i + 1) * (i + 1)) - 1.0) < 1e-12);
  }
}
