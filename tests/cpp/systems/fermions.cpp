#include <doctest/doctest.h>

#include "secondsheet.hpp"

using namespace secondsheet;
using namespace secondsheet::fermions;

namespace {

// An entry of ab + sign · ba.
double bracket(const DiracAlgebra::Matrix& a, const DiracAlgebra::Matrix& b, double sign,
               std::size_t size, std::size_t row, std::size_t column) {
  double sum = 0;
  for (std::size_t k = 0; k < size; ++k) {
    sum +=
        a[row * size + k] * b[k * size + column] + sign * b[row * size + k] * a[k * size + column];
  }
  return sum;
}

void check_clifford(const DiracAlgebra& algebra) {
  const std::size_t size = algebra.structures.size();
  std::vector<DiracAlgebra::Matrix> all;
  for (const auto& side : algebra.sides) all.insert(all.end(), side.begin(), side.end());
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      for (std::size_t k = 0; k < size * size; ++k) {
        const double sign = i / 2 == j / 2 ? 1 : -1;
        const double exact = i == j && k % (size + 1) == 0 ? 2 : 0;
        CHECK(std::abs(bracket(all[i], all[j], sign, size, k / size, k % size) - exact) < 1e-12);
      }
    }
  }
}

}  // namespace

TEST_CASE("the structures of every wave are closed under the Dirac algebra") {
  for (int j = 0; j <= 12; ++j) {
    for (const int parity : {1, -1}) {
      CHECK(pair_algebra(j, parity).structures.size() == (j == 0 ? 4 : 8));
      check_clifford(pair_algebra(j, parity));
    }
    for (const int l : {j, j + 1}) check_clifford(spinor_algebra(2 * j + 1, l));
  }
}

TEST_CASE("a pointlike scalar exchange has the critical coupling 1/4 in the singlet") {
  const Wave wave(pair_algebra(0, -1), 1, {{pole_kernel({{0.5, 1}})}}, {1, 1});
  CHECK(wave.critical_coupling(1) == doctest::Approx(0.25));
  Request request;
  request.couplings = {0.26};
  CHECK_THROWS_AS((void)wave.solve(request, {Complex(0, 1.1)}), std::invalid_argument);
}
