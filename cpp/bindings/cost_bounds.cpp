#include "bindings/common.hpp"
#include "bounds/choice_search.hpp"
#include "heuristics/decimation.hpp"

namespace bmcp {
namespace {

py::list costs_of(const Choices& own) {
  py::list costs;
  for (const Choice& choice : own.choices) costs.append(to_array(choice.costs));
  return costs;
}

py::dict ties_of(const Choices& own) {
  py::dict tables;
  for (const Tie& tie : own.ties)
    tables[py::make_tuple(tie.first, tie.second)] =
        to_array(tie.costs).reshape({own.choices[tie.first].num_options(), -1});
  return tables;
}

}  // namespace

void bind_cost_bounds(py::module_& module) {
  py::class_<Choices>(module, "Choices")
      .def_readonly("constant", &Choices::constant)
      .def_readonly("present", &Choices::present)
      .def_property_readonly("costs", &costs_of)
      .def_property_readonly("ties", &ties_of)
      .def_readonly("work", &Choices::work)
      .def_property_readonly("present_cost",
                             [](const Choices& own) { return own.cost_of(own.present); })
      .def_property_readonly("highest_top", &Shifting::highest_top)
      .def("applied",
           [](const Choices& own, const std::vector<int>& picked, const Array<int>& plan) {
             return to_longs(own.applied(picked, to_vector(plan)));
           });
  py::class_<ChoiceBuilder>(module, "ChoiceBuilder")
      .def(py::init([](const Network& network, const Array<int64_t>& soft,
                       const Array<int64_t>& own_costs) {
             return without_gil([&] {
               return std::make_unique<ChoiceBuilder>(network, to_vector(soft),
                                                      to_vector(own_costs));
             });
           }),
           py::keep_alive<1, 2>())
      .def("build", [](const ChoiceBuilder& builder, const std::vector<std::vector<int>>& groups,
                       const Array<int>& plan, const std::vector<Plan>& rivals, bool is_surrounded,
                       int64_t max_entries, const Stop& stop) {
        return without_gil([&] {
          return builder.build(groups, to_vector(plan), rivals, is_surrounded, max_entries, stop);
        });
      });
  py::class_<Decimation>(module, "Decimation")
      .def(py::init<const Choices&, int64_t, int, double, uint64_t>(), NoGil())
      .def("advance", &Decimation::advance, NoGil())
      .def_property_readonly("best", &Decimation::best)
      .def_property_readonly("work", &Decimation::work);
  py::class_<ChoiceSearch>(module, "ChoiceSearch")
      .def(py::init([](const Choices& choices, int64_t top, int trials, int most_sweeps,
                       int root_sweeps, bool keeps_steps, int64_t max_bytes) {
             const SearchEffort effort{trials, most_sweeps, root_sweeps, keeps_steps, max_bytes};
             return without_gil(
                 [&] { return std::make_unique<ChoiceSearch>(choices, top, effort); });
           }),
           py::keep_alive<1, 2>())
      .def("advance", &ChoiceSearch::advance, NoGil())
      .def("lower_top", &ChoiceSearch::lower_top)
      .def("proof", [](const ChoiceSearch& search) { return to_array(search.proof()); })
      .def_property_readonly("best", &ChoiceSearch::best)
      .def_property_readonly("bound", &ChoiceSearch::bound)
      .def_property_readonly("top", &ChoiceSearch::top)
      .def_property_readonly("scale", &ChoiceSearch::scale)
      .def_property_readonly("is_at_root", &ChoiceSearch::is_at_root)
      .def_property_readonly("work", &ChoiceSearch::work);
}

}  // namespace bmcp
