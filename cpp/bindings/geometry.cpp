#include "bindings/bindings.hpp"
#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/geometry/paper_paths.hpp"
#include "secondsheet/geometry/regions.hpp"
#include "secondsheet/geometry/validator.hpp"
#include "secondsheet/numerics/parallel.hpp"

namespace secondsheet::bindings {
namespace {

using SegmentFields = std::tuple<Complex, Complex, int, double>;

Segment segment_from(const SegmentFields& fields) {
  const auto& [start, end, shape, weight] = fields;
  return {start, end, static_cast<Shape>(shape), weight};
}

Path path_from(const std::vector<SegmentFields>& segments) {
  Path path;
  for (const SegmentFields& fields : segments) path.segments.push_back(segment_from(fields));
  return path;
}

std::vector<SegmentFields> fields_of(const Path& path) {
  std::vector<SegmentFields> fields;
  fields.reserve(path.segments.size());
  for (const Segment& segment : path.segments) {
    fields.emplace_back(segment.start, segment.end, static_cast<int>(segment.shape),
                        segment.weight);
  }
  return fields;
}

// The points and tangents of a segment.
py::tuple sample(const SegmentFields& fields, const Array<double>& parameters) {
  const Segment segment = segment_from(fields);
  Array<Complex> points(parameters.size());
  Array<Complex> tangents(parameters.size());
  for (py::ssize_t i = 0; i < parameters.size(); ++i) {
    points.mutable_data()[i] = segment.point(parameters.data()[i]);
    tangents.mutable_data()[i] = segment.tangent(parameters.data()[i]);
  }
  return py::make_tuple(points, tangents);
}

}  // namespace

void bind_geometry(py::module_& parent) {
  py::module_ module = parent.def_submodule("geometry");
  py::class_<Cut>(module, "Cut")
      .def(py::init<std::string, Complex, Complex>())
      .def("lower_branch", [](const Cut& cut, const Array<double>& z) {
        Array<Complex> points(z.size());
        for (py::ssize_t i = 0; i < z.size(); ++i)
          points.mutable_data()[i] = lower_branch(cut, z.data()[i]);
        return points;
      });
  py::class_<Path>(module, "Path").def(py::init(&path_from)).def("segments", &fields_of);
  module.def("sample", &sample);
  module.def("classify", [](Complex sqrt_t, double beta) {
    const TwoCuts point(sqrt_t, beta);
    return std::tuple(static_cast<int>(point.region()), point.admits_ray(),
                      point.propagator_point(), point.exchange_point(), point.critical_beta(),
                      point.least_beta());
  });
  module.def("paper_path", &paper_path);
  module.def("ray_path", &ray_path);
  module.def("one_cut_path", &one_cut_path);
  module.def("find_path", [](const std::vector<Cut>& cuts) {
    Path path;
    without_gil([&](const Poll& poll) {
      parallel_for(1, 1, [&](std::size_t) { path = find_path(cuts); }, poll);
    });
    return path;
  });
  module.def("validate", [](const Path& path, const std::vector<Cut>& cuts, bool monotonic) {
    const Verdict verdict = validate(path, cuts, monotonic);
    return std::tuple(verdict.ok, verdict.clearance, verdict.message, verdict.cut, verdict.where);
  });
}

}  // namespace secondsheet::bindings
