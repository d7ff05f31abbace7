#include "bindings/common.hpp"
#include "model/reduce.hpp"
#include "simd/dispatch.hpp"
#include "util/stop.hpp"

namespace bmcp {

void bind_model(py::module_& module) {
  py::register_exception<Stopped>(module, "Stopped");
  py::class_<Stop>(module, "Stop")
      .def(py::init<double>())
      .def("request", &Stop::request)
      .def("seconds_left", &Stop::seconds_left)
      .def("due", &Stop::due);

  py::class_<Problem>(module, "Problem")
      .def(
          py::init([](const Array<int>& demands, const Array<int>& cosite, const Array<int>& rows) {
            return without_gil([&] {
              std::vector<Edge> edges(rows.size() / 3);
              const int* row = rows.data();
              for (Edge& edge : edges) edge = {row[0], row[1], row[2]}, row += 3;
              return Problem(to_vector(demands), to_vector(cosite), std::move(edges));
            });
          }))
      .def("neighbors", [](const Problem& problem, int v) {
        problem.require_vertices({v});
        py::dict separations;
        for (const auto [u, separation] : problem.neighbors(v))
          separations[py::int_(u)] = separation;
        return separations;
      });

  module.def("reduce", [](const Problem& problem, Color span) {
    const Reduction reduction = without_gil([&] { return reduce(problem, span); });
    return std::pair(to_array(reduction.refit_order), to_array(reduction.component));
  });

  module.def("available_kernels", &available_kernels);
  module.def("use_kernels", &use_kernels);
}

}  // namespace bmcp
