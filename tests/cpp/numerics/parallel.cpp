#include "secondsheet/numerics/parallel.hpp"

#include <doctest/doctest.h>

#include <atomic>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "secondsheet/numerics/interrupt.hpp"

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

namespace {

void run_until_stopped(std::size_t /*item*/) {
  for (;;) check_interrupt();
}

void stop() { throw std::runtime_error("stop"); }

}  // namespace

TEST_CASE("a poll stops items that would never end, on every thread and in nested loops") {
  CHECK_THROWS_WITH(parallel_for(1, 1, run_until_stopped, stop), "stop");
  CHECK_THROWS_WITH(parallel_for(9, 3, run_until_stopped, stop), "stop");
  const auto nested = [](std::size_t) { parallel_for(2, 2, run_until_stopped); };
  CHECK_THROWS_WITH(parallel_for(2, 2, nested, stop), "stop");
  CHECK_NOTHROW(check_interrupt());
}

TEST_CASE("the caller polls while it waits for another thread's item") {
  if (!uses_openmp()) return;
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> started{false};
  const auto body = [&](std::size_t i) {
    if (std::this_thread::get_id() != caller) {
      started = true;
      run_until_stopped(i);
    }
    while (!started) std::this_thread::yield();
  };
  CHECK_THROWS_WITH(parallel_for(2, 2, body, stop), "stop");
}

TEST_CASE("a failure ends the later items") {
  const auto body = [](std::size_t i) { i == 0 ? stop() : run_until_stopped(i); };
  CHECK_THROWS_WITH(parallel_for(3, 3, body), "stop");
}
