#include "bindings/bindings.hpp"
#include "secondsheet/geometry/cut.hpp"
#include "secondsheet/numerics/parallel.hpp"
#include "secondsheet/numerics/simd.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace secondsheet;
  using namespace secondsheet::bindings;

  module.attr("version") = SECONDSHEET_VERSION;
  module.attr("infinitesimal") = infinitesimal;
  module.def("uses_avx2", uses_avx2);
  module.def("default_threads", default_threads);
  module.def("uses_openmp", uses_openmp);
  bind_threads(module);
  bind_geometry(module);
  bind_kernels(module);
  bind_solve(module);
  bind_systems(module);
  bind_quarks(module);
  bind_currents(module);
  bind_three_body(module);
  bind_structure(module);
  bind_propagators(module);

  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const Inaccessible& error) {
      py::set_error(py::module_::import("secondsheet._base.errors").attr("InaccessibleError"),
                    error.what());
    }
  });
}
