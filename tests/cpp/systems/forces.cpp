#include <doctest/doctest.h>

#include "secondsheet.hpp"

using namespace secondsheet;

namespace {

Model with_vector_and_bare_pole() {
  Model model{{}, {Propagator{{1.25}}, Propagator{{0.75}}}, false};
  model.forces.exchanges.push_back({monopole_kernel(1.0, 3.0), 0.2});
  model.forces.separables.push_back({2.0, 0.5, 1, {1}, 2.4});
  return model;
}

}  // namespace

TEST_CASE("a vector and a bare pole are unitary, at the bare mass too") {
  const Model model = with_vector_and_bare_pole();
  for (const double b : {1.1, 1.2}) {
    const double k = std::sqrt((b * b - 1) * (1 - 0.0625 / (b * b)));
    const Complex f = solve(model, {Observable::partial_wave, {1.0}, 1}, {{0.0, b}})[0].value;
    CHECK(std::abs((1.0 / f).imag() - k / (16 * pi * b)) < 1e-9);
  }
}

TEST_CASE("a separable term leaves the other waves alone") {
  const Model model = with_vector_and_bare_pole();
  Model without = model;
  without.forces.separables.clear();
  const Request request{Observable::partial_wave, {1.0}, 0};
  const Estimate one = solve(model, request, {{0.1, 1.1}})[0];
  const Estimate other = solve(without, request, {{0.1, 1.1}})[0];
  CHECK(std::abs(one.value - other.value) <= one.error + other.error);
}
