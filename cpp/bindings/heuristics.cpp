#include "bindings/common.hpp"
#include "bounds/oracle.hpp"
#include "heuristics/annealing.hpp"
#include "heuristics/cliques.hpp"
#include "heuristics/greedy.hpp"
#include "heuristics/repair.hpp"
#include "heuristics/rerouting.hpp"
#include "heuristics/steered_search.hpp"

namespace bmcp {

void bind_heuristics(py::module_& module) {
  module.def("first_fit", [](const Problem& problem, const Array<Color>& coloring,
                             const Array<int>& order, const Stop& stop) {
    return to_array(without_gil(
        [&] { return first_fit(problem, to_vector(coloring), to_vector(order), stop); }));
  });
  module.def("compact", [](const Problem& problem, const Array<Color>& coloring) {
    return to_array(without_gil([&] { return compact(problem, to_vector(coloring)); }));
  });
  module.def("heavy_cliques", &heavy_cliques, NoGil());
  module.def("clique_around", &clique_around, NoGil());

  py::class_<Annealing>(module, "Annealing")
      .def(py::init([](const Problem& problem, const std::vector<int>& core,
                       const Array<Color>& start, uint64_t seed) {
        return without_gil([&] { return Annealing(problem, core, to_vector(start), seed); });
      }))
      .def_static("fits", &Annealing::fits)
      .def("run", &Annealing::run, NoGil())
      .def("coloring", [](const Annealing& annealing) { return to_array(annealing.coloring()); })
      .def_property_readonly("span", &Annealing::span)
      .def_property_readonly("work", &Annealing::work);

  py::class_<SteeredSearch>(module, "SteeredSearch")
      .def(py::init([](const Problem& problem, const std::vector<int>& core,
                       const std::vector<double>& prices, const Array<Color>& fixed, int beam,
                       double heavy_price, double pacing, double foresight, uint64_t seed) {
        return new SteeredSearch(problem, core, prices, to_vector(fixed),
                                 {beam, heavy_price, pacing, foresight}, seed);
      }))
      .def("advance", &SteeredSearch::advance, NoGil())
      .def("coloring", [](const SteeredSearch& search) { return to_array(search.coloring()); })
      .def_property_readonly("work", &SteeredSearch::work);

  py::class_<Rerouting>(module, "Rerouting")
      .def(py::init([](const Problem& problem, const std::vector<int>& core, const WalkGraph& graph,
                       const std::vector<int64_t>& prices, int64_t scale, int target,
                       const Coloring& start, uint64_t seed, const Stop& stop) {
        return without_gil([&] {
          const WalkPrices priced{prices, scale,
                                  test_prices(graph, prices, scale, 0, stop).potentials};
          return Rerouting(problem, core, graph, priced, target, start, seed);
        });
      }))
      .def("run", &Rerouting::run, NoGil())
      .def("coloring", [](const Rerouting& rerouting) { return to_array(rerouting.coloring()); })
      .def_property_readonly("work", &Rerouting::work);

  py::class_<Repair>(module, "Repair")
      .def(py::init([](const Problem& problem, int capacity, bool cyclic, uint64_t seed) {
             return without_gil([&] { return Repair(problem, capacity, cyclic, seed); });
           }),
           py::keep_alive<1, 2>())
      .def_static("table_size", &Repair::table_size)
      .def("set_span", &Repair::set_span, NoGil())
      .def("assign",
           [](Repair& repair, const Array<int>& vertices, const Array<Color>& colors) {
             without_gil([&] { repair.assign(to_vector(vertices), to_vector(colors)); });
           })
      .def("protect", &Repair::protect, NoGil())
      .def("run", &Repair::run, NoGil())
      .def("coloring", [](const Repair& repair) { return to_array(repair.coloring()); })
      .def("trouble", [](const Repair& repair) { return to_array(repair.trouble()); })
      .def_property_readonly("num_slots", &Repair::num_slots)
      .def_property_readonly("work", &Repair::work);
}

}  // namespace bmcp
