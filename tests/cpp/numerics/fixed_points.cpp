#include <doctest/doctest.h>

#include "secondsheet/numerics/anderson.hpp"
#include "secondsheet/numerics/matrix_product.hpp"
#include "secondsheet/numerics/patches.hpp"

using namespace secondsheet;

TEST_CASE("mixing finds in a few steps what plain iteration needs thousands for") {
  int calls = 0;
  const Operator map = [&calls](const SplitArray& x, SplitArray& y) {
    ++calls;
    for (int i = 0; i < 4; ++i) y.set(i, x[i] - 0.005 * (x[i] * x[i] - Complex(2, i)));
  };
  SplitArray x(4);
  for (int i = 0; i < 4; ++i) x.set(i, {1.5, 0.3 * i});
  CHECK(find_fixed_point(map, x, 1e-14) <= 1e-14);
  CHECK(calls < 100);
  for (int i = 0; i < 4; ++i) CHECK(std::abs(x[i] - std::sqrt(Complex(2, i))) < 1e-11);
}

TEST_CASE("patches give entire functions and their slopes, and never ask at 0") {
  const Patches patches(
      [](const std::vector<Complex>& points) {
        std::vector<Patches::Values> values;
        values.reserve(points.size());
        for (const Complex z : points) values.push_back({std::sin(z) / z, std::exp(-z * z)});
        return values;
      },
      0.5);
  for (const Complex z : {Complex(0.1, 0.5), Complex(0.5, 0), Complex(-1.24, 1.76)}) {
    CHECK(std::abs(patches.at(z)[0] * z / std::sin(z) - 1.0) < 1e-13);
    CHECK(std::abs(patches.slopes_at(z)[1] / (z * std::exp(-z * z)) + 2.0) < 1e-12);
  }
}

TEST_CASE("a matrix product is right at every size of its tiles") {
  constexpr int inner = 5;
  constexpr int width = 12;
  for (int rows = 1; rows < 8; ++rows) {
    std::vector<double> a(static_cast<std::size_t>(rows) * inner);
    std::vector<double> b(std::size_t{inner} * width);
    for (std::size_t k = 0; k < a.size(); ++k) a[k] = double(k * k % 7);
    for (std::size_t k = 0; k < b.size(); ++k) b[k] = double(k * k % 11);
    std::vector<double> c(static_cast<std::size_t>(rows) * width, 1.0);
    add_matrix_product(rows, inner, width, {a.data(), inner}, {b.data(), width}, {c.data(), width});
    for (int at = 0; at < rows * width; ++at) {
      double sum = 1;
      for (int k = 0; k < inner; ++k) sum += a[at / width * inner + k] * b[k * width + at % width];
      CHECK(c[at] == sum);
    }
  }
}
