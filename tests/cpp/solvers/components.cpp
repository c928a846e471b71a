// The engine with several channels or structures, apart from any system.
#include <doctest/doctest.h>

#include "secondsheet.hpp"
#include "secondsheet/kernels/yukawa.hpp"
#include "secondsheet/solvers/solver.hpp"

using namespace secondsheet;

namespace {

Channel channel_of(double mass, Complex sqrt_t, bool on_shell) {
  const PropagatorPair pair{Propagator{{mass}}, Propagator{{mass}}};
  return {pair, kinematics_at(pair, std::nullopt, sqrt_t, on_shell)};
}

Equation two_channels(Complex sqrt_t) {
  return {{channel_of(1, sqrt_t, true), channel_of(1.2, sqrt_t, true)},
          {{0, 1}},
          {{std::make_shared<Yukawa>(2.0), 1, {0.8, 0.5, 0.5, 3.6}}},
          {},
          {{0}, {1}}};
}

}  // namespace

TEST_CASE("two channels, each on its own path, give the matrix of an independent solver") {
  const std::vector<std::pair<Complex, std::array<Complex, 3>>> rows{
      {{0, 1.1},
       {{{-57.098377427, -79.804418896},
         {-369.43319436, -516.34394401},
         {-1133.2835681, -3340.8058376}}}},
      {{0, 1.3},
       {{{20.968270151, -9.2289710562},
         {-11.377551991, -14.309243087},
         {-40.877243621, -110.55371784}}}}};
  for (const auto& [sqrt_t, expected] : rows) {
    const std::vector<Estimate> f =
        solve_equation(two_channels(sqrt_t), {Observable::partial_wave, {1.0}}, {sqrt_t});
    for (int k = 0; k < 4; ++k) CHECK(std::abs(f[k].value / expected[(k + 1) / 2] - 1.0) < 1e-8);
  }
}

TEST_CASE("across the cut of the lighter channel there is a Feshbach resonance") {
  const Complex pole{0.017052476464, 1.0953944194};
  Equation equation = two_channels(pole);
  equation.externals[0].crossed = true;
  Request request{Observable::inverse_eigenvalues};
  request.count = 2;
  const std::vector<Estimate> found = solve_equation(equation, request, {pole});
  CHECK(std::min(std::abs(found[0].value - 1.0), std::abs(found[1].value - 1.0)) < 1e-8);
}

TEST_CASE("a numerator that cancels a propagator's pole leaves the other pole") {
  // (r² + q² + 4 + 2qrz) / (p₁² + 4)(p₁² + 1), in two structures of different l.
  const Complex sqrt_t{0.2, 0.7};
  const PropagatorPair pair{Propagator{{1.0, 1.0 / 3}, {2.0, -1.0 / 3}}, Propagator{{1.0}}};
  Equation equation{{{pair, kinematics_at(pair, 0.5, sqrt_t, false)}},
                    {{0, 0}, {1, 0}},
                    {{monopole_kernel(1, 3)}}};
  for (const int s : {0, 1}) {
    equation.numerator.insert(equation.numerator.end(), {{s, s, sqrt_t * sqrt_t + 4.0, 0, 0, 0},
                                                         {s, s, 2.0 * sqrt_t, 1, 1, 0},
                                                         {s, s, 1.0, 2, 2, 0},
                                                         {s, s, 1.0, 2, 0, 2}});
  }
  Request request{Observable::inverse_eigenvalues};
  request.count = 2;
  const std::vector<Estimate> both = solve_equation(equation, request, {sqrt_t});
  Model plain{{}, {Propagator(1), Propagator(1)}, false};
  plain.kernels = equation.terms;
  request.count = 1;
  for (request.l = 0; request.l < 2; ++request.l) {
    CHECK(std::abs(both[request.l].value / solve(plain, request, {sqrt_t})[0].value - 1.0) < 2e-8);
  }
}
