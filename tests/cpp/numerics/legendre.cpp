#include "secondsheet/numerics/legendre.hpp"

#include <doctest/doctest.h>

#include <random>

#include "secondsheet/numerics/legendre_array.hpp"

using namespace secondsheet;

TEST_CASE("the vectorised y integral is the Legendre function of the second kind") {
  std::mt19937 engine(5);
  const auto uniform = [&engine] { return (engine() + 0.5) / 4294967296.0; };
  const auto radius = [&] {
    const double size = std::pow(10.0, 5 * uniform() - 3);
    return std::polar(size, 3 * uniform() - 1.5);
  };
  for (const int l : {0, 1, 2, 9}) {
    SplitArray waves(7);
    double worst = 0;
    for (int trial = 0; trial < 300; ++trial) {
      const Complex outer = radius();
      const Complex inner = radius();
      std::vector<double> gaps(7);
      std::vector<double> sines(7);
      for (int k = 0; k < 7; ++k) {
        gaps[k] = uniform();
        sines[k] = uniform();
      }
      project_reciprocals(
          l, {(outer - inner) * (outer - inner), 2.0 * outer * inner, gaps.data(), sines.data(), 7},
          0.25, waves.view());
      for (int k = 0; k < 7; ++k) {
        const Complex d = (outer - inner) * (outer - inner) + 0.25 + 2.0 * outer * inner * gaps[k];
        const Complex exact = scaled_legendre_q(l, 2.0 * outer * inner * sines[k] / d) / d;
        const double error = std::abs(waves[k] / exact - 1.0);
        if (!(error <= worst)) worst = std::isnan(error) ? infinity : error;
      }
    }
    CHECK(worst < 1e-10);
  }
}
