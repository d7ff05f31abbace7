#include "bindings/common.hpp"
#include "heuristics/load_annealing.hpp"

namespace bmcp {

void bind_costs(py::module_& module) {
  py::class_<CostModel>(module, "CostModel")
      .def(py::init([](const Network& network, const Array<int64_t>& soft,
                       const Array<int32_t>& own_costs, int64_t unit) {
             return without_gil([&] {
               return std::make_unique<CostModel>(network, to_vector(soft), to_vector(own_costs),
                                                  unit);
             });
           }),
           py::keep_alive<1, 2>());
  py::class_<CostAnnealing>(module, "CostAnnealing")
      .def(py::init([](const CostModel& model, const Array<int>& start,
                       const std::array<int, 4>& chain, uint64_t seed) {
             const ChainLimits limits{chain[0], chain[1], chain[2], chain[3]};
             return without_gil([&] {
               return std::make_unique<CostAnnealing>(model, to_vector(start), limits, seed);
             });
           }),
           py::keep_alive<1, 2>())
      .def("return_to_best", &CostAnnealing::return_to_best, NoGil())
      .def("forget_best", &CostAnnealing::forget_best)
      .def("overlook_rises", &CostAnnealing::overlook_rises)
      .def("keep_at_home", &CostAnnealing::keep_at_home)
      .def("pull_home", &CostAnnealing::pull_home)
      .def("exchange_towards_home", &CostAnnealing::exchange_towards_home, NoGil())
      .def("run", &CostAnnealing::run, NoGil())
      .def("best_plan", [](const CostAnnealing& own) { return to_longs(own.best_plan()); })
      .def_property_readonly("best_cost", &CostAnnealing::best_cost)
      .def_property_readonly("cost", &CostAnnealing::cost)
      .def_property_readonly("work", &CostAnnealing::work);

  py::class_<Loads>(module, "Loads")
      .def(py::init([](const Network& network, const Array<int64_t>& pairs,
                       const Array<int64_t>& own_costs, const Array<int64_t>& fixed) {
             return without_gil([&] {
               return std::make_unique<Loads>(network, to_vector(pairs), to_vector(own_costs),
                                              to_vector(fixed));
             });
           }),
           py::keep_alive<1, 2>());

  py::class_<LoadAnnealing, CostAnnealing>(module, "LoadAnnealing")
      .def(py::init([](const CostModel& model, const Loads& loads, const Array<int>& start,
                       const std::array<int, 4>& chain, uint64_t seed) {
             const ChainLimits limits{chain[0], chain[1], chain[2], chain[3]};
             return without_gil([&] {
               return std::make_unique<LoadAnnealing>(model, loads, to_vector(start), limits, seed);
             });
           }),
           py::keep_alive<1, 2>(), py::keep_alive<1, 3>())
      .def("relieve", &LoadAnnealing::relieve, NoGil())
      .def("lightest_plan", [](const LoadAnnealing& own) { return to_longs(own.lightest_plan()); })
      .def_property_readonly("lightest", &LoadAnnealing::lightest);
}

}  // namespace bmcp
