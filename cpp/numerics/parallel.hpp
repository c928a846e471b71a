// A parallel loop that can be interrupted, rethrows, and survives a fork.
#pragma once

#include <cstddef>
#include <functional>

namespace secondsheet {

/// The number of threads used when none is asked for; 1 in a build without OpenMP.
int default_threads();

/// Calls body(i) for each i below `count`, on `threads` threads (0 for the default).
///
/// The calling thread runs `poll`, if given, between its items and at most every 50 ms. An
/// exception from either stops the loop; that of the lowest i is rethrown.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& body,
                  const std::function<void()>& poll = {});

}  // namespace secondsheet
