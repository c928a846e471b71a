#include "secondsheet/numerics/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>

#include "secondsheet/numerics/interrupt.hpp"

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

using Clock = std::chrono::steady_clock;
constexpr std::chrono::milliseconds poll_interval{50};
// The last items of a quick loop end sooner than a sleeping thread would wake.
constexpr std::chrono::milliseconds spin_time{2};

struct Interrupted {};

// What the threads of one loop share.
struct Loop {
  explicit Loop(std::size_t items) : wanted(items) {}

  // Keeps `error` unless one of a lower rank is known, and abandons the items from `rank` on.
  // Item i has rank i + 1, and an interruption has rank 0.
  void fail(std::size_t rank, std::exception_ptr error) {
    const std::lock_guard<std::mutex> lock(mutex);
    if (failure && rank >= wanted) return;
    failure = std::move(error);
    wanted = rank;
  }

  std::atomic<std::size_t> wanted;
  std::exception_ptr failure;
  std::mutex mutex;
  std::condition_variable all_left;
  // Apart from `wanted`, which is read far more often than these are written.
  alignas(64) std::atomic<std::size_t> next{0};
  std::atomic<int> working{0};
};

thread_local int team_size = 1;

class Worker;
thread_local Worker* own_worker = nullptr;

// One thread's part in a loop. Only the thread that began the loop has a `poll`.
class Worker {
 public:
  Worker(Loop& loop, const std::function<void()>* poll)
      : loop_(loop), poll_(poll), outer_(std::exchange(own_worker, this)) {
    if (poll_ != nullptr) next_poll_ = Clock::now() + poll_interval;
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { own_worker = outer_; }

  void run(const std::function<void(std::size_t)>& body) {
    ++loop_.working;
    for (item_ = loop_.next++; item_ < loop_.wanted; item_ = loop_.next++) {
      try {
        body(item_);
      } catch (...) {
        loop_.fail(item_ + 1, std::current_exception());
      }
      poll_if_due();
    }
    if (--loop_.working == 0) {
      const std::lock_guard<std::mutex> lock(loop_.mutex);
      loop_.all_left.notify_one();
    } else if (poll_ != nullptr) {
      poll_until_all_left();
    }
  }

  void check() {
    poll_if_due();
    // NOLINTNEXTLINE(bugprone-std-exception-baseclass): no handler on the way may take it.
    if (item_ >= loop_.wanted.load(std::memory_order_relaxed)) throw Interrupted{};
  }

 private:
  void poll_if_due() {
    if (poll_ == nullptr || Clock::now() < next_poll_) return;
    own_worker = nullptr;  // `poll` may run a loop of its own
    try {
      if (outer_ != nullptr) outer_->check();
      if (*poll_) (*poll_)();
    } catch (...) {
      loop_.fail(0, std::current_exception());
      poll_ = nullptr;
    }
    own_worker = this;
    next_poll_ = Clock::now() + poll_interval;
  }

  // The slowest item may be another thread's.
  void poll_until_all_left() {
    const auto all_left = [&] { return loop_.working == 0; };
    const Clock::time_point sleep_from = Clock::now() + spin_time;
    while (!all_left() && Clock::now() < sleep_from) std::this_thread::yield();
    while (!all_left()) {
      poll_if_due();
      std::unique_lock<std::mutex> lock(loop_.mutex);
      loop_.all_left.wait_for(lock, poll_interval, all_left);
    }
  }

  Loop& loop_;
  const std::function<void()>* poll_;
  Worker* outer_;
  std::size_t item_ = 0;
  Clock::time_point next_poll_;
};

}  // namespace

void check_interrupt() {
  if (own_worker != nullptr) own_worker->check();
}

bool uses_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int default_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

Team::Team(int threads)
    : outer_(std::exchange(team_size, threads > 0 ? threads : default_threads())) {}

Team::~Team() { team_size = outer_; }

int Team::size() { return team_size; }

void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& body,
                  const std::function<void()>& poll) {
  const std::thread::id caller = std::this_thread::get_id();
  const bool can_be_stopped = poll || own_worker != nullptr;
  Loop loop(count);
  const auto work = [&] {
    const bool polls = can_be_stopped && std::this_thread::get_id() == caller;
    Worker(loop, polls ? &poll : nullptr).run(body);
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
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace secondsheet
