#include <doctest/doctest.h>

#include "secondsheet/solvers/direct/gathered_rule.hpp"
#include "secondsheet/solvers/direct/z_grid.hpp"

using namespace secondsheet;
using namespace secondsheet::direct;

TEST_CASE("the adaptive grid integrates near poles with few nodes") {
  for (const double distance : {1.0, 1e-2, 1e-4, 1e-6}) {
    const std::vector<Complex> poles{{0.3, distance}, {-0.7, -3 * distance}, {1 + distance, 0}};
    const std::vector<RealNode> rule = gathered_rule(-1, 1, {poles}, 23);
    CHECK(rule.size() < 300);
    for (const Complex pole : poles) {
      Complex sum = 0;
      for (const RealNode node : rule) sum += node.weight / (pole - node.position);
      CHECK(std::abs(sum / std::log((pole + 1.0) / (pole - 1.0)) - 1.0) < 1e-9);
    }
  }
}

TEST_CASE("the cardinal functions are orthonormal, and vanish at the other nodes") {
  for (const int l : {0, 1, 30}) {
    for (const int size : {1, 5, 40}) {
      for (const bool folded : {false, true}) {
        const ZGrid grid(size, l, folded);
        std::vector<double> values(size);
        std::vector<double> overlaps(size);
        for (const ZNode& node : plain_z_rule(200)) {
          grid.cardinals(node.z, node.s, values.data());
          for (int j = 0; j < size; ++j) overlaps[j] += node.weight * values[0] * values[j];
        }
        grid.cardinals(grid.node(0).z, grid.node(0).s, values.data());
        for (int j = 0; j < size; ++j) {
          CHECK(std::abs(overlaps[j] - (j == 0)) < 1e-11);
          CHECK(std::abs(values[j] * grid.coefficient(j) - (j == 0)) < 1e-11);
        }
      }
    }
  }
}
