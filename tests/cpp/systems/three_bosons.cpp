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

TEST_CASE("the lowest trimer is massless at the known scattering length") {
  Request request{Observable::inverse_eigenvalues};
  request.rtol = 1e-4;
  CHECK(std::abs(solve(Pair(-1 / 1.967963), request, {0.0})[0].value - 1.0) < 1e-4);
}

TEST_CASE("the sheets of three bosons join across both cuts") {
  for (const auto& [inverse_a, mass] : {std::pair{1.0 / 3, 2.9}, {-1.0, 3.05}}) {
    Request request{Observable::inverse_eigenvalues};
    request.rtol = 1e-2;
    const Estimate first = solve(Pair(inverse_a), request, {{0, 0.5 * mass}})[0];
    request.sheet = 2;
    const Estimate second = solve(Pair(inverse_a), request, {{0, 0.5 * mass}})[0];
    CHECK(std::abs(first.value.imag()) > first.error);
    CHECK(std::abs(second.value - std::conj(first.value)) <= first.error + second.error);
  }
}

TEST_CASE("at a real mass, reversing the relative energy conjugates a trimer's amplitude") {
  Request request{Observable::eigenfunction};
  request.rtol = 1e-3;
  const auto found = solve(Pair(-1 / 1.5), request, {{0, 1.3}, 0.7, {0.6, -0.6}});
  const Complex product = found[0].value * found[1].value;
  CHECK(std::abs(found[0].value - found[1].value) > 10 * found[0].error);
  CHECK(std::abs(product.imag()) < 1e-3 * std::abs(product));
}
