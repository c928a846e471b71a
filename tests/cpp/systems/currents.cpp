#include <doctest/doctest.h>

#include "secondsheet/kernels/gaussian.hpp"
#include "secondsheet/systems/currents/processes.hpp"
#include "secondsheet/systems/quarks/bound_state.hpp"
#include "secondsheet/systems/quarks/dressed_quark.hpp"

using namespace secondsheet;
using namespace secondsheet::currents;

TEST_CASE("a triangle has the squares that it was given") {
  for (const std::array<Complex, 3>& squares :
       {std::array<Complex, 3>{2.0, -0.5, -0.5}, {0.3, -0.02, {1, 0.1}}}) {
    const std::array<Shift, 3> shifts = triangle_of(squares);
    for (int side = 0; side < 3; ++side) {
      const Shift momentum = shifts[side] - shifts[(side + 1) % 3];
      CHECK(std::abs(momentum.dot(momentum) - squares[side]) < 1e-14);
    }
  }
}

TEST_CASE("two γ's across the plane and two in it have a trace with γ₅") {
  double sum = 0;
  for (const Triple& term : triples({&Shapes::of(Family::pseudoscalar),
                                     &Shapes::of(Family::along_1), &Shapes::of(Family::along_2)})) {
    if (term.structures == std::array{0, with_3, with_4}) sum += term.trace;
  }
  CHECK(std::abs(sum) == doctest::Approx(4));
}

TEST_CASE("the photon measures the pion's charge") {
  const auto force = std::make_shared<const quarks::Interaction>(gaussian_kernel(0.5),
                                                                 256 * pi * pi, true, std::nullopt);
  const auto quark = std::make_shared<const quarks::DressedQuark>(force, 0.02);
  const quarks::Meson pion({quark, quark}, 0, -1, 1, std::nullopt);
  Request request{Observable::inverse_eigenvalues};
  request.rtol = 1e-2;
  const State state(pion, quarks::bound_state(pion, request, {})[0]);
  const Estimate found = elastic(state, {1, 0}, false, {})->solve(request, {0.0})[0];
  CHECK(std::abs(found.value - 1.0) < found.error);
  CHECK(found.error < 1e-2);
}
