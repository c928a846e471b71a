#include <doctest/doctest.h>

#include "secondsheet.hpp"

using namespace secondsheet;

TEST_CASE("the massless exchange at t = 0 has the levels N(N + 1), degenerate ones included") {
  Request request;
  request.observable = Observable::inverse_eigenvalues;
  request.count = 4;
  const std::vector<Estimate> found = solve(Model{{{0.0}}}, request, {0.0});
  const std::vector<double> levels{2, 6, 12, 12};
  for (std::size_t i = 0; i < levels.size(); ++i) {
    CHECK(std::abs(found[i].value - levels[i]) <= found[i].error);
    CHECK(found[i].error < 1e-8 * levels[i]);
  }
}

TEST_CASE("the two methods agree on every observable and both sheets") {
  const Model model{{{3.0}}};
  const Point point{{0.3, 1.1}, 0.7, {0.4}};
  for (const Observable observable :
       {Observable::inverse_eigenvalues, Observable::vertex, Observable::partial_wave,
        Observable::off_shell_vertex, Observable::half_off_shell, Observable::eigenfunction}) {
    for (const int sheet : {1, 2}) {
      Request request{observable, {2.0}, 0, sheet, 1, 1e-4};
      const Estimate harmonic = solve(model, request, point)[0];
      request.method = Method::direct;
      const Estimate direct = solve(model, request, point)[0];
      CHECK(std::abs(harmonic.value - direct.value) <= harmonic.error + direct.error);
      CHECK(direct.error <= allowed_error(request, direct.value));
    }
  }
}

TEST_CASE("unequal masses are unitary on the axis") {
  const Model model{{{1.0}}, {Propagator{{1.25}}, Propagator{{0.75}}}, false};
  const double b = 1.2;
  const double k = std::sqrt((b * b - 1) * (1 - 0.0625 / (b * b)));
  const Complex f = solve(model, {Observable::partial_wave, {1.5}, 1}, {{0.0, b}})[0].value;
  CHECK(std::abs((1.0 / f).imag() - k / (16 * pi * b)) < 1e-10);
}

TEST_CASE("what cannot be solved throws") {
  const Request request{Observable::partial_wave, {1.0}};
  CHECK_THROWS_AS(solve(Model{{{0.3}}}, request, {{1.5, 1.5}}), Inaccessible);
  CHECK_THROWS_AS(solve(Model{{{-1.0}}}, request, {0.0}), std::invalid_argument);
}
