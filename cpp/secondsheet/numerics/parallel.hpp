// A parallel loop that can be interrupted, rethrows, and survives a fork.
#pragma once

#include <cstddef>
#include <functional>

namespace secondsheet {

/// Whether this build has OpenMP, without which `parallel_for` has one thread.
bool uses_openmp();

/// The number of threads used when none is asked for; 1 in a build without OpenMP.
int default_threads();

/// While it lives, the steps of one solve that can share their work use so many threads, or the
/// default for 0. No result depends on that number.
class Team {
 public:
  explicit Team(int threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// That of this thread's latest team, or 1.
  static int size();

 private:
  int outer_;
};

/// Calls body(i) for each i below `count`, on `threads` threads (0 for the default).
///
/// The calling thread runs `poll`, if given, every 50 ms: between its items, wherever they call
/// `check_interrupt`, and while it waits for the other threads. An exception from `poll` ends every
/// item at its next check, and is rethrown. One from an item ends the later items in the same way,
/// and that of the lowest i is rethrown.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& body,
                  const std::function<void()>& poll = {});

}  // namespace secondsheet
