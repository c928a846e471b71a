#include <doctest/doctest.h>

#include <cstdint>
#include <thread>

#include "secondsheet/numerics/lanes.hpp"

using namespace secondsheet;

TEST_CASE("recycled arrays are aligned and start at zero, whichever thread freed them") {
  for (const std::size_t size : {1, 20, 4096, 70000}) {
    SplitArray used(size);
    used.set(size - 1, {3, 4});
    double found = 1;
    std::uintptr_t address = 1;
    std::thread([&] {
      used = SplitArray();
      const SplitArray fresh(size);
      found = std::abs(fresh[size - 1]);
      address = reinterpret_cast<std::uintptr_t>(fresh.view().re);
    }).join();
    CHECK(found == 0);
    CHECK(address % 64 == 0);
  }
}
