#include "bindings/threads.hpp"

#include <atomic>
#include <exception>
#include <memory>
#include <optional>

#include "bindings/bindings.hpp"

namespace secondsheet::bindings {
namespace {

// Set by one thread, to stop the solves of the threads that watch it.
struct StopFlag {
  std::shared_ptr<std::atomic<bool>> raised = std::make_shared<std::atomic<bool>>(false);
};

struct Stopped : std::exception {
  const char* what() const noexcept override { return "the solve was stopped"; }
};

// A signal handler has raised, and its exception waits in the thread's state.
struct SignalRaised : std::exception {};

using Clock = std::chrono::steady_clock;

struct Watch {
  StopFlag flag;
  std::optional<Clock::time_point> deadline;

  [[nodiscard]] bool says_stop() const {
    return *flag.raised || (deadline && Clock::now() > *deadline);
  }
};

thread_local std::optional<Watch> watched;
std::atomic<unsigned long> main_thread{0};
std::atomic<int> solving{0};
std::atomic<bool> exiting{false};

PyObject* listener = nullptr;  // kept until the process ends

// Needs the GIL. False if the listener raised. A negative share says that the work has ended.
bool tell(double share) {
  if (listener == nullptr) return true;
  PyObject* const result = PyObject_CallFunction(listener, "d", share);
  Py_XDECREF(result);
  return result != nullptr;
}

void check_flags() {
  if (exiting || (watched && watched->says_stop())) throw Stopped();
}

// From now on this thread's solves stop once the flag is set or the seconds have passed.
void watch(const std::optional<StopFlag>& flag, std::optional<double> seconds) {
  watched.reset();
  if (!flag) return;
  std::optional<Clock::time_point> deadline;
  if (seconds) {
    deadline = Clock::now() +
               std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(*seconds));
  }
  watched = Watch{*flag, deadline};
}

// Runs after the interpreter has gone, and before the tables that daemon threads read are freed.
void stop_daemon_threads() {
  exiting = true;
  const auto deadline = Clock::now() + std::chrono::seconds(10);
  while (solving > 0 && Clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

}  // namespace

void without_gil(const std::function<void(const Poll&)>& work,
                 const std::function<double()>& share) {
  check_flags();
  // Python handles signals in its main thread only.
  const bool has_signals = PyThread_get_thread_ident() == main_thread;
  ++solving;
  PyThreadState* const state = PyEval_SaveThread();
  std::exception_ptr failure;
  bool signalled = false;
  bool told = false;
  try {
    work([&] {
      check_flags();
      if (!has_signals) return;
      or_sleep([&] {
        PyEval_RestoreThread(state);
        told = true;
        signalled = PyErr_CheckSignals() != 0 || !tell(share ? share() : 0);
        PyEval_SaveThread();
      });
      if (signalled) throw SignalRaised();
    });
  } catch (...) {
    failure = std::current_exception();
  }
  --solving;
  or_sleep([&] { PyEval_RestoreThread(state); });
  if (signalled) {
    {
      const py::error_scope kept;
      tell(-1);
    }
    throw py::error_already_set();
  }
  if (told && !tell(-1)) throw py::error_already_set();
  if (failure) std::rethrow_exception(failure);
}

void with_gil(const std::function<void()>& work) {
  check_flags();
  std::exception_ptr failure;
  // At shutdown the thread may be put to sleep in here, and nobody must wait for it.
  --solving;
  or_sleep([&] {
    const PyGILState_STATE state = PyGILState_Ensure();
    try {
      work();
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    PyGILState_Release(state);
  });
  ++solving;
  if (failure) std::rethrow_exception(failure);
}

void bind_threads(py::module_& module) {
  // NOLINTNEXTLINE(bugprone-unused-raii,bugprone-throw-keyword-missing): the module keeps it.
  py::register_local_exception<Stopped>(module, "Stopped", PyExc_BaseException);
  py::class_<StopFlag>(module, "StopFlag")
      .def(py::init<>())
      .def("set", [](const StopFlag& flag) { *flag.raised = true; })
      .def("is_set", [](const StopFlag& flag) { return flag.raised->load(); });
  module.def("watch", &watch, py::arg(), py::arg() = py::none());

  module.def("listen", [](py::object function) { listener = function.release().ptr(); });

  main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  const py::module_ os = py::module_::import("os");
  if (py::hasattr(os, "register_at_fork")) {
    os.attr("register_at_fork")(py::arg("after_in_child") = py::cpp_function([] {
                                  main_thread = PyThread_get_thread_ident();
                                  solving = 0;
                                }));
  }
  Py_AtExit(stop_daemon_threads);
  // pybind11 releases the GIL when it first meets NumPy, which must not be on a daemon thread.
  py::dtype::of<double>();
}

}  // namespace secondsheet::bindings
