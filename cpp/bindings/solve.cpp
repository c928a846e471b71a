#include <atomic>
#include <map>
#include <mutex>

#include "bindings/bindings.hpp"
#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/solvers/direct/gathered_rule.hpp"
#include "secondsheet/solvers/discretisation.hpp"
#include "secondsheet/solvers/solvable.hpp"

namespace secondsheet::bindings {
namespace {

// Row i of `couplings` and of `angles` belongs to point i, and so does the row of `radii` if
// there is one point. Gives values and errors, each as
// [point][value], and the reason for each point that no contour reaches. With `held`, the points
// are solved in turn.
py::tuple solve_points(const Solvable& system, const Request& shared, const Array<Complex>& sqrt_t,
                       const Array<Complex>& radius, const Array<double>& couplings,
                       const Array<double>& angles, int threads, bool keep_going,
                       const std::vector<double>& radii, Held* held) {
  const py::ssize_t points = sqrt_t.size();
  if (radius.size() != points || couplings.ndim() != 2 || angles.ndim() != 2 ||
      couplings.shape(0) != points || angles.shape(0) != points) {
    throw py::value_error("every array needs one row for each point");
  }
  const py::ssize_t coupling_count = couplings.shape(1);
  const py::ssize_t angle_count = angles.shape(1);
  Request sized = shared;
  sized.couplings.resize(coupling_count);
  const auto width = static_cast<py::ssize_t>(
      system.value_count(sized, {0.0, 0.0, std::vector<double>(angle_count)}));
  Array<Complex> values({points, width});
  Array<double> errors({points, width});
  Complex* const value_data = values.mutable_data();
  double* const error_data = errors.mutable_data();
  std::map<std::size_t, std::string> reasons;
  std::mutex reasons_mutex;
  std::atomic<py::ssize_t> solved{0};

  const auto solve_one = [&](std::size_t i) {
    Request request = shared;
    request.held = held;
    request.threads = points == 1 ? threads : 1;
    const double* coupling = couplings.data() + i * coupling_count;
    const double* angle = angles.data() + i * angle_count;
    request.couplings.assign(coupling, coupling + coupling_count);
    std::vector<Estimate> result;
    try {
      result = system.solve(
          request, {sqrt_t.data()[i], radius.data()[i], {angle, angle + angle_count}, radii});
    } catch (const Inaccessible& error) {
      const double nan = std::numeric_limits<double>::quiet_NaN();
      result.assign(width, {{nan, nan}, nan});
      const std::lock_guard<std::mutex> lock(reasons_mutex);
      reasons[i] = error.what();
      if (!keep_going) throw;
    }
    for (py::ssize_t k = 0; k < width; ++k) {
      value_data[i * width + k] = result[k].value;
      error_data[i * width + k] = result[k].error;
    }
    ++solved;
  };
  if (held != nullptr) threads = 1;
  try {
    without_gil([&](const Poll& poll) { parallel_for(points, threads, solve_one, poll); },
                [&] { return double(solved) / double(points); });
  } catch (const Inaccessible&) {
    return py::make_tuple(py::none(), py::none(), reasons);
  }
  return py::make_tuple(values, errors, reasons);
}

}  // namespace

void bind_solve(py::module_& parent) {
  py::module_ module = parent.def_submodule("solve");
  [[maybe_unused]] const py::class_<Solvable> system(module, "Solvable");
  py::class_<Held>(module, "Held").def(py::init<>());
  py::enum_<Observable>(module, "Observable")
      .value("inverse_eigenvalues", Observable::inverse_eigenvalues)
      .value("vertex", Observable::vertex)
      .value("partial_wave", Observable::partial_wave)
      .value("born", Observable::born)
      .value("rescattering", Observable::rescattering)
      .value("amplitude", Observable::amplitude)
      .value("off_shell_vertex", Observable::off_shell_vertex)
      .value("half_off_shell", Observable::half_off_shell)
      .value("eigenfunction", Observable::eigenfunction);
  // The caller keeps the variations alive for as long as the request.
  py::class_<Request>(module, "Request")
      .def(py::init([](Observable observable, int l, int sheet, int count, double rtol, double atol,
                       bool direct, std::optional<Path> contour, int radial, int angular,
                       int time_parity, int direction, double floor, double coupling, double slack,
                       int expected, bool rough, int only_state, double mixing_share,
                       double bare_coupling, std::vector<const Solvable*> variations) {
        return Request{observable,
                       {},
                       l,
                       sheet,
                       count,
                       rtol,
                       atol,
                       direct ? Method::direct : Method::harmonic,
                       std::move(contour),
                       radial,
                       angular,
                       time_parity,
                       {direction, floor, coupling, slack, expected},
                       rough,
                       only_state,
                       mixing_share,
                       nullptr,
                       bare_coupling,
                       std::move(variations)};
      }))
      .def_readonly("observable", &Request::observable)
      .def_readonly("sheet", &Request::sheet)
      .def_readonly("count", &Request::count);
  module.def("gathered_latitudes", [](std::vector<Complex> poles, int degree, double depth) {
    std::vector<double> nodes;
    for (const auto node :
         direct::gathered_rule(0, pi / 2, {std::move(poles), 2.0 * (degree + 1)}, depth))
      nodes.push_back(node.position);
    return nodes;
  });
  module.def("solve_points", &solve_points);
}

}  // namespace secondsheet::bindings
