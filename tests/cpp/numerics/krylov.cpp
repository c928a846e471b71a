#include <doctest/doctest.h>

#include "numerics/resolvent.hpp"
#include "numerics/ritz.hpp"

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
