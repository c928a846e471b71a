#include "numerics/parallel.hpp"

#include <doctest/doctest.h>

#include <stdexcept>
#include <string>
#include <vector>

using namespace secondsheet;

TEST_CASE("a parallel loop visits each item once, and rethrows the first failure") {
  std::vector<int> visits(1000);
  parallel_for(visits.size(), 3, [&](std::size_t i) { ++visits[i]; });
  CHECK(visits == std::vector<int>(1000, 1));
  const auto fail = [](std::size_t i) {
    if (i >= 500) throw std::runtime_error(std::to_string(i));
  };
  CHECK_THROWS_WITH(parallel_for(1000, 3, fail), "500");
}
