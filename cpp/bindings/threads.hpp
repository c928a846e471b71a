// Running the core without the GIL, on a thread that may be stopped or outlive the interpreter.
#pragma once

#include <chrono>
#include <functional>
#include <thread>

namespace secondsheet::bindings {

/// Throws when the work should stop: on Ctrl-C in the main thread, on the flag or deadline that
/// the thread gave to `watch`, and when the process ends.
using Poll = std::function<void()>;

/// Runs `work` with the GIL released. No binding releases it in any other way.
///
/// In the main thread, every poll tells the listener of `listen` the `share` of the work that is
/// done.
void without_gil(const std::function<void(const Poll&)>& work,
                 const std::function<double()>& share = {});

/// Runs `work` with the GIL, from any thread of a solve. No binding takes it in any other way.
void with_gil(const std::function<void()>& work);

/// Runs `call`, which may take the GIL and throws nothing.
///
/// Before 3.14, Python ends a daemon thread that asks for the GIL during shutdown by unwinding its
/// stack. That aborts at a `noexcept` or a `catch (...)`, and frees Python objects without the GIL.
/// Such a thread sleeps here instead until the process ends, as it does in later versions.
template <class Call>
void or_sleep(const Call& call) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      while (!returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  call();
  guard.returned = true;
}

}  // namespace secondsheet::bindings
