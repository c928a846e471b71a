#include "secondsheet/numerics/hessenberg.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <stdexcept>

using namespace secondsheet;

TEST_CASE("the companion matrix of a polynomial has its roots, and their powers as eigenvectors") {
  const std::vector<Complex> roots{{1, 0},     {-0.5, 0.8}, {-0.5, -0.8},
                                   {0.3, 1.1}, {-1.2, 0},   {0, -0.6}};
  const int size = static_cast<int>(roots.size());
  std::vector<Complex> polynomial{1.0};
  for (const Complex root : roots) {
    polynomial.emplace_back(0.0);
    for (std::size_t k = polynomial.size() - 1; k > 0; --k)
      polynomial[k] -= root * polynomial[k - 1];
  }
  std::vector<Complex> matrix(roots.size() * roots.size());
  for (std::size_t k = 0; k < roots.size(); ++k) {
    matrix[k * size] = -polynomial[k + 1];
    if (k + 1 < roots.size()) matrix[k * size + k + 1] = 1;
  }
  const std::optional<Hessenberg> companion = Hessenberg::of(matrix, size);
  if (!companion) throw std::logic_error("the matrix was not taken");
  const std::vector<Complex> values = companion->eigenvalues();
  for (const Complex root : roots) {
    const auto found = std::find_if(values.begin(), values.end(),
                                    [root](Complex own) { return std::abs(own - root) < 1e-13; });
    REQUIRE(found != values.end());
    const std::vector<Complex> vector = companion->eigenvector(*found);
    REQUIRE(vector.size() == roots.size());
    for (int i = 1; i < size; ++i) CHECK(std::abs(vector[i - 1] - root * vector[i]) < 1e-12);
  }
  matrix[2] = 1;
  CHECK(!Hessenberg::of(matrix, size));
}
