// The only file that sees Python. Every call that can take long releases the GIL.
#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "greedy.hpp"
#include "reduce.hpp"
#include "sat/model.hpp"
#include "search/annealing.hpp"
#include "search/cliques.hpp"
#include "search/core_search.hpp"
#include "search/independent_set.hpp"
#include "search/oracle.hpp"
#include "search/repair.hpp"

namespace py = pybind11;
using namespace bmcp;

namespace {

using NoGil = py::call_guard<py::gil_scoped_release>;

template <typename T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <typename T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

template <typename T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

template <typename Work>
auto without_gil(Work work) {
  py::gil_scoped_release release;
  return work();
}

void bind_problem(py::module_& module) {
  py::register_exception<Stopped>(module, "Stopped");
  py::class_<Stop>(module, "Stop")
      .def(py::init<double>())
      .def("request", &Stop::request)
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

  module.def("first_fit", [](const Problem& problem, const Array<Color>& coloring,
                             const Array<int>& order, const Stop& stop) {
    return to_array(without_gil(
        [&] { return first_fit(problem, to_vector(coloring), to_vector(order), stop); }));
  });
  module.def("compact", [](const Problem& problem, const Array<Color>& coloring) {
    return to_array(without_gil([&] { return compact(problem, to_vector(coloring)); }));
  });
  module.def("reduce", [](const Problem& problem, Color span) {
    const Reduction reduction = without_gil([&] { return reduce(problem, span); });
    return std::pair(to_array(reduction.refit_order), to_array(reduction.component));
  });
}

// Runs `emit` on a sink that passes arrays of zero-terminated clauses to `receive`.
template <typename Emit>
void stream_clauses(const py::function& receive, Emit emit) {
  py::gil_scoped_release release;
  BatchSink sink([&](const std::vector<int>& batch) {
    py::gil_scoped_acquire acquire;
    receive(to_array(batch));
  });
  emit(sink);
  sink.flush();
}

void bind_sat(py::module_& module) {
  module.def(
      "estimate_size",
      [](const std::string& name, const Problem& problem, Color span) {
        const EncodingSize size = estimate_size(name, problem, span);
        return std::pair(size.variables, size.clauses);
      },
      NoGil());

  py::class_<Encoding>(module, "Encoding")
      .def(py::init([](const std::string& name, const Problem& problem, Color span) {
             return without_gil([&] { return make_encoding(name, problem, span); });
           }),
           py::keep_alive<1, 3>())
      .def_property_readonly("num_variables", &Encoding::num_variables)
      .def("blocks",
           [](const Encoding& encoding) {
             py::list blocks;
             for (const Block& block : encoding.blocks())
               blocks.append(py::make_tuple(block.vertex, block.index, block.lowest, block.highest,
                                            block.first_variable));
             return blocks;
           })
      .def(
          "count_clauses",
          [](const Encoding& encoding, const Stop& stop) {
            ClauseSink counter;
            counter.watch(&stop);
            encoding.emit(counter);
            return counter.num_clauses();
          },
          NoGil())
      .def("emit",
           [](const Encoding& encoding, const py::function& receive) {
             stream_clauses(receive, [&](ClauseSink& sink) { encoding.emit(sink); });
           })
      .def("emit_use",
           [](const Encoding& encoding, Color color, int literal, const py::function& receive) {
             if (color < 1 || color > encoding.span()) throw py::value_error("color out of range");
             stream_clauses(receive, [&](ClauseSink& sink) {
               encoding.imply_on_use(color, literal ? literal : kFalse, sink);
             });
           })
      .def("decode", [](const Encoding& encoding, const Array<bool>& values) {
        if (values.size() <= encoding.num_variables()) throw py::value_error("too few values");
        return to_array(encoding.decode([&](int variable) { return values.data()[variable]; }));
      });

  py::class_<Model>(module, "Model")
      .def(py::init([](const Encoding& encoding, const SolverOptions& options, size_t proof_bytes,
                       const Stop& stop) {
             return without_gil(
                 [&] { return std::make_unique<Model>(encoding, options, proof_bytes, stop); });
           }),
           py::keep_alive<1, 2>())
      .def("forbid_color", &Model::forbid_color, NoGil())
      .def("narrow", &Model::narrow, NoGil())
      .def("add_unit", &Model::add_unit, NoGil())
      .def("num_clauses", &Model::num_clauses, NoGil())
      .def("ticks", &Model::ticks, NoGil())
      .def("solve",
           [](Model& model, const Stop& stop, int max_conflicts) {
             const auto outcome = without_gil([&] { return model.solve(stop, max_conflicts); });
             return std::pair(outcome.first, to_array(outcome.second));
           })
      .def("write_lrat", [](Model& model, const Stop& stop, const py::function& write) {
        py::gil_scoped_release release;
        return model.write_lrat(stop, [&](const std::string& text) {
          py::gil_scoped_acquire acquire;
          write(py::bytes(text));
        });
      });
}

void bind_prices(py::module_& module) {
  module.def("heavy_cliques", &heavy_cliques, NoGil());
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
  py::class_<Automaton>(module, "Automaton")
      .def(py::init([](const Problem& problem, const std::vector<int>& vertices, int clip,
                       int max_states, const Stop& stop) {
        return without_gil([&] { return Automaton(problem, vertices, clip, max_states, stop); });
      }))
      .def_property_readonly("num_states", &Automaton::num_closed)
      .def_property_readonly("num_moves", &Automaton::num_moves)
      .def("test_prices", &test_prices, NoGil());
}

void bind_search(py::module_& module) {
  module.def("available_kernels", &available_kernels);
  module.def("use_kernels", &use_kernels);

  py::class_<PriceTable, std::shared_ptr<PriceTable>>(module, "PriceTable")
      .def(py::init<const Automaton&, int, size_t>())
      .def("add_block", &PriceTable::add_block, NoGil())
      .def_property_readonly("work", &PriceTable::work)
      .def_property_readonly(
          "num_states", [](const PriceTable& table) { return table.automaton().num_closed(); });

  py::class_<CoreSearch>(module, "CoreSearch")
      .def(py::init<const Problem&, const std::vector<int>&,
                    const std::vector<std::shared_ptr<PriceTable>>&, Color, int, uint64_t>())
      .def("advance", &CoreSearch::advance, NoGil())
      .def("coloring", [](const CoreSearch& search) { return to_array(search.coloring()); })
      .def("pruning_vectors", &CoreSearch::pruning_vectors)
      .def("sample_remaining", &CoreSearch::sample_remaining)
      .def_property_readonly("lower_bound", &CoreSearch::lower_bound)
      .def_property_readonly("num_states", &CoreSearch::num_states)
      .def_property_readonly("depth", &CoreSearch::depth)
      .def_property_readonly("work", &CoreSearch::work);

  py::class_<Annealing>(module, "Annealing")
      .def(py::init([](const Problem& problem, const std::vector<int>& core,
                       const Array<Color>& start,
                       uint64_t seed) { return Annealing(problem, core, to_vector(start), seed); }))
      .def_static("fits", &Annealing::fits)
      .def("run", &Annealing::run, NoGil())
      .def("coloring", [](const Annealing& annealing) { return to_array(annealing.coloring()); })
      .def_property_readonly("span", &Annealing::span)
      .def_property_readonly("work", &Annealing::work);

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
      .def_property_readonly("work", &Repair::work);
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  bind_problem(module);
  bind_sat(module);
  bind_prices(module);
  bind_search(module);
}
