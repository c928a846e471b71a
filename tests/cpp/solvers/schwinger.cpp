#include <doctest/doctest.h>

#include "secondsheet/solvers/schwinger/state.hpp"

using namespace secondsheet;
using schwinger::Quantity;

TEST_CASE("the massless state of a massless exchange has its closed forms") {
  const schwinger::State state{{1, 1}, {{0, 1}}, 0, true};
  const auto check = [&](Quantity quantity, double x, double exact) {
    const Estimate found = measure(state, quantity, {{x, 0}}, {1, 0}, 1e-3)[0];
    CHECK(std::abs(found.value - exact) < found.error);
  };
  check(Quantity::coupling, 0, 2);
  check(Quantity::valence_probability, 0, 9.0 / 14);
  check(Quantity::distribution_amplitude, 0.2, 0.96);
}

TEST_CASE("a form factor is the charge at Q² = 0, and rises towards its threshold") {
  const schwinger::State state{{0.8, 1.2}, {{0.5, 1}}, 1.7};
  const std::vector<Estimate> found =
      measure(state, Quantity::form_factor, {{0, 0}, {-0.8 * state.threshold(0), 0}}, {2, 0}, 1e-2);
  CHECK(found[0].value.real() == doctest::Approx(2));
  CHECK(found[1].value.real() > 3);
}
