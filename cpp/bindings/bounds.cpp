#include "bindings/common.hpp"
#include "bounds/core_search.hpp"
#include "bounds/independent_set.hpp"
#include "bounds/oracle.hpp"
#include "bounds/refinement.hpp"
#include "bounds/tight_graph.hpp"

namespace bmcp {

void bind_bounds(py::module_& module) {
  module.def(
      "heavy_independent_sets",
      [](const Problem& problem, const std::vector<int64_t>& weights, int64_t floor,
         int64_t max_nodes, const Stop& stop) {
        const HeavySets found = heavy_independent_sets(problem, weights, floor, max_nodes, stop);
        return std::tuple(found.sets, found.exhaustive, found.nodes);
      },
      NoGil());

  py::class_<Walk>(module, "Walk")
      .def_readonly("counts", &Walk::counts)
      .def_readonly("time", &Walk::time);
  py::class_<Verdict>(module, "Verdict")
      .def_readonly("cycles", &Verdict::cycles)
      .def_readonly("best_path", &Verdict::best_path)
      .def_readonly("best_gain", &Verdict::best_gain)
      .def_readonly("passes", &Verdict::passes);
  py::class_<WalkGraph>(module, "WalkGraph")
      .def_readonly("num_states", &WalkGraph::num_states)
      .def_property_readonly("num_moves", [](const WalkGraph& graph) { return graph.moves.size(); })
      .def("test_prices", &test_prices, NoGil())
      .def("count_vertex", &count_vertex, NoGil())
      .def("prune", &prune, NoGil());
  py::class_<Pruned>(module, "Pruned")
      .def_readonly("graph", &Pruned::graph)
      .def_readonly("passes", &Pruned::passes);
  py::class_<Automaton>(module, "Automaton")
      .def(py::init([](const Problem& problem, const std::vector<int>& vertices, int clip,
                       int max_states, const Stop& stop) {
        return without_gil([&] { return Automaton(problem, vertices, clip, max_states, stop); });
      }))
      .def_property_readonly("num_states", &Automaton::num_closed)
      .def_property_readonly("num_moves", &Automaton::num_moves)
      .def_property_readonly("graph", &Automaton::graph);

  py::class_<PriceTable, std::shared_ptr<PriceTable>>(module, "PriceTable")
      .def(py::init<const Automaton&, int, size_t>(), NoGil())
      .def("add_block", &PriceTable::add_block, NoGil())
      .def_property_readonly("work", &PriceTable::work);

  module.def("tight_graph", &tight_graph, NoGil());

  py::class_<CoreSearch>(module, "CoreSearch")
      .def(py::init<const Problem&, const std::vector<int>&,
                    const std::vector<std::shared_ptr<PriceTable>>&, Color, int, uint64_t>(),
           NoGil())
      .def("advance", &CoreSearch::advance, NoGil())
      .def("coloring", [](const CoreSearch& search) { return to_array(search.coloring()); })
      .def("pruning_vectors", &CoreSearch::pruning_vectors, NoGil())
      .def_property_readonly("lower_bound", &CoreSearch::lower_bound)
      .def_property_readonly("work", &CoreSearch::work);
}

}  // namespace bmcp
