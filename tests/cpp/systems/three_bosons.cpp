#include <doctest/doctest.h>

#include "secondsheet/systems/three_bosons/solve.hpp"

using namespace secondsheet;
using three_bosons::Pair;

TEST_CASE("the pair's amplitude has the dimer's pole") {
  const Pair pair(0.2);
  const three_bosons::Dimer dimer = pair.dimer.value_or(three_bosons::Dimer{});
  const Complex near = pair.amplitude(4 - dimer.mass * dimer.mass + 1e-7);
  CHECK(1e-7 * near.real() == doctest::Approx(dimer.residue).epsilon(1e-5));
}

TEST_CASE("a particle and the dimer scatter unitarily") {
  const Pair pair(1.0 / 3);
  const double dimer = pair.dimer.value_or(three_bosons::Dimer{}).mass;
  const double mass = std::hypot(1, 0.3) + std::hypot(dimer, 0.3);
  Request request{Observable::partial_wave, {1.0}};
  request.rtol = 1e-4;
  const Complex f = solve(pair, request, {{0, 0.5 * mass}})[0].value;
  CHECK((1.0 / f).imag() == doctest::Approx(0.3 / (8 * pi * mass)).scale(0).epsilon(1e-4));
}
