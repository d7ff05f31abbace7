#include "bindings/common.hpp"
#include "sat/loaded_encoding.hpp"

namespace bmcp {
namespace {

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

// Unlike LoadedEncoding, it belongs to one thread at a time.
void bind_solver(py::module_& module) {
  py::class_<SatSolver>(module, "SatSolver")
      .def(py::init([](const SolverOptions& options, size_t proof_bytes) {
        return std::make_unique<SatSolver>(0, options, proof_bytes);
      }))
      .def("extend",
           [](SatSolver& solver, int num_variables, const Array<int>& clauses, const Stop& stop) {
             without_gil([&] {
               solver.extend(num_variables, clauses.data(), clauses.data() + clauses.size(), stop);
             });
           })
      .def("solve", &SatSolver::solve, NoGil())
      .def("failed", &SatSolver::failed, NoGil())
      .def("ticks", &SatSolver::ticks)
      .def("values",
           [](const SatSolver& solver) {
             std::vector<uint8_t> values(solver.num_variables() + 1);
             without_gil([&] {
               for (int variable = 1; variable <= solver.num_variables(); ++variable)
                 values[variable] = solver.value(variable);
             });
             return to_array(values);
           })
      .def("latest_lemma", [](SatSolver& solver) { return solver.proof().latest(); })
      .def("write_lrat", [](SatSolver& solver, const std::vector<int>& goals, const Stop& stop,
                            const py::function& write) {
        if (!solver.proof().intact()) return false;
        py::gil_scoped_release release;
        solver.proof().write_lrat(goals, stop, [&](const std::string& text) {
          py::gil_scoped_acquire acquire;
          write(py::bytes(text));
        });
        return true;
      });
}

}  // namespace

void bind_sat(py::module_& module) {
  bind_solver(module);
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

  py::class_<LoadedEncoding>(module, "LoadedEncoding")
      .def(py::init([](const Encoding& encoding, const SolverOptions& options, size_t proof_bytes,
                       const Stop& stop) {
             return without_gil([&] {
               return std::make_unique<LoadedEncoding>(encoding, options, proof_bytes, stop);
             });
           }),
           py::keep_alive<1, 2>())
      .def("forbid_color", &LoadedEncoding::forbid_color, NoGil())
      .def("narrow", &LoadedEncoding::narrow, NoGil())
      .def("extend",
           [](LoadedEncoding& loaded, int num_variables, const Array<int>& clauses,
              const Stop& stop) {
             without_gil([&] { loaded.extend(num_variables, to_vector(clauses), stop); });
           })
      .def("add_unit", &LoadedEncoding::add_unit, NoGil())
      .def("num_clauses", &LoadedEncoding::num_clauses, NoGil())
      .def("ticks", &LoadedEncoding::ticks, NoGil())
      .def("solve",
           [](LoadedEncoding& model, const Stop& stop, int max_conflicts) {
             const auto outcome = without_gil([&] { return model.solve(stop, max_conflicts); });
             return std::pair(outcome.first, to_array(outcome.second));
           })
      .def("write_lrat", [](LoadedEncoding& model, const Stop& stop, const py::function& write) {
        py::gil_scoped_release release;
        return model.write_lrat(stop, [&](const std::string& text) {
          py::gil_scoped_acquire acquire;
          write(py::bytes(text));
        });
      });
}

}  // namespace bmcp
