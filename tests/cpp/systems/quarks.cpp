#include <doctest/doctest.h>

#include "secondsheet/kernels/gaussian.hpp"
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
