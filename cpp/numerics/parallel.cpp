#include "numerics/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef SECONDSHEET_CAN_PAUSE_OPENMP
#include <pthread.h>
#endif

namespace secondsheet {
namespace {

// The child of a fork inherits the pool's bookkeeping but not its threads, and would hang.
void pause_pool_before_fork() {
#if defined(_OPENMP) && defined(SECONDSHEET_CAN_PAUSE_OPENMP)
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
#endif
}

}  // namespace

int default_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& body,
                  const std::function<void()>& poll) {
  using Clock = std::chrono::steady_clock;
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<std::size_t> next{0};
  std::mutex failure_mutex;
  std::exception_ptr failure;
  std::size_t failed_item = count;

  const auto work = [&] {
    const bool polls = poll && std::this_thread::get_id() == caller;
    Clock::time_point last_poll = Clock::now();
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        body(i);
        if (polls && Clock::now() - last_poll > std::chrono::milliseconds(50)) {
          poll();
          last_poll = Clock::now();
        }
      } catch (...) {
        next = count;
        const std::lock_guard<std::mutex> lock(failure_mutex);
        if (i < failed_item) {
          failed_item = i;
          failure = std::current_exception();
        }
      }
    }
  };

  const int team =
      static_cast<int>(std::min<std::size_t>(count, threads > 0 ? threads : default_threads()));
  if (team > 1) {
    pause_pool_before_fork();
#ifdef _OPENMP
#pragma omp parallel num_threads(team)
#endif
    work();
  } else {
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace secondsheet
