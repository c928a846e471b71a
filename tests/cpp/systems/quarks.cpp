#include <doctest/doctest.h>

#include "secondsheet/kernels/gaussian.hpp"
#include "secondsheet/systems/quarks/bound_state.hpp"
#include "secondsheet/systems/quarks/dressed_quark.hpp"
#include "secondsheet/systems/quarks/meson.hpp"

using namespace secondsheet;

TEST_CASE("the pion of a massless quark is massless") {
  const auto force = std::make_shared<const quarks::Interaction>(gaussian_kernel(0.5),
                                                                 256 * pi * pi, true, std::nullopt);
  const auto quark = std::make_shared<const quarks::DressedQuark>(force, 0);
  const quarks::Meson pion({quark, quark}, 0, -1, 1, std::nullopt);
  Request request{Observable::inverse_eigenvalues};
  request.rtol = 3e-2;
  request.ranking.direction = 1;
  const Estimate found = pion.solve(request, {{0.002, 0.002}})[0];
  CHECK(std::abs(found.value - 1.0) < 1e-3);
}

namespace {

std::shared_ptr<const quarks::Interaction> gaussian_force() {
  return std::make_shared<const quarks::Interaction>(gaussian_kernel(0.5), 176 * pi * pi, true,
                                                     std::nullopt);
}

std::shared_ptr<const quarks::Quark> free_quark(double mass) {
  return quarks::pole_quark(gaussian_force(), {{mass, {mass, 1.0}}}, 1);
}

Request rough_eigenvalues(int count) {
  Request request{Observable::inverse_eigenvalues};
  request.count = count;
  request.rtol = 1e-2;
  request.ranking.direction = 1;
  return request;
}

}  // namespace

TEST_CASE("a meson's eigenvalues do not depend on the partition") {
  const quarks::Quarks both{free_quark(0.5), free_quark(0.7)};
  const Point point{{0.05, 0.3}};
  const auto own = quarks::Meson(both, 0, -1, 0, std::nullopt).solve(rough_eigenvalues(2), point);
  const auto other = quarks::Meson(both, 0, -1, 0, 0.5).solve(rough_eigenvalues(2), point);
  for (int k = 0; k < 2; ++k)
    CHECK(std::abs(own[k].value - other[k].value) <= own[k].error + other[k].error);
}

TEST_CASE("a meson's two sheets join across the cut") {
  const auto quark = free_quark(0.5);
  const quarks::Meson pion({quark, quark}, 0, -1, 1, std::nullopt);
  Request request = rough_eigenvalues(1);
  const Estimate first = pion.solve(request, {{0, 0.55}})[0];
  request.sheet = 2;
  const Estimate second = pion.solve(request, {{0, 0.55}})[0];
  CHECK(std::abs(first.value.imag()) > 10 * first.error);
  CHECK(std::abs(second.value - std::conj(first.value)) <= first.error + second.error);
}

TEST_CASE("at a meson's mass its eigenvalue is 1, and its two amplitudes are proportional") {
  const auto quark = free_quark(0.55);
  const quarks::Meson pion({quark, quark}, 0, -1, 1, std::nullopt);
  Request request = rough_eigenvalues(1);
  const auto state = quarks::bound_state(pion, request, {{0.3, 0.5}, {0.6, 0.5}}, std::nullopt);
  const Complex sqrt_t{0, 0.5 * std::sqrt(state[0].value.real())};
  CHECK(std::abs(pion.solve(request, {sqrt_t})[0].value - 1.0) < 1e-2);
  request.observable = Observable::eigenfunction;
  const auto own = pion.solve(request, {sqrt_t, 0.6, {0.5, 0.5}, {0.3, 0.6}});
  CHECK(std::abs(own[4].value / own[0].value - state[7].value / state[3].value) < 1e-2);
}
