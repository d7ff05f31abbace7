#include "bindings/common.hpp"
#include "bounds/ruler_search.hpp"
#include "heuristics/carrier_search.hpp"
#include "heuristics/ruler_windows.hpp"

namespace bmcp {
namespace {

using MixRow = std::tuple<std::vector<int>, std::vector<int>, std::array<Color, 5>, Color>;

std::unique_ptr<CarrierSearch> new_search(const Network& network, const std::vector<MixRow>& rows,
                                          const std::vector<std::pair<int, int>>& pairs,
                                          const std::vector<int64_t>& earnings, int64_t for_keeping,
                                          std::array<int, 3> limits, uint64_t seed) {
  py::gil_scoped_release release;
  std::vector<Mix> mixes;
  for (const auto& [sources, victims, spacings, filter] : rows)
    mixes.push_back({sources, victims, spacings, filter});
  std::vector<Placement> fixed;
  for (const auto& [cell, position] : pairs) fixed.push_back({cell, position});
  return std::make_unique<CarrierSearch>(network, mixes, fixed, earnings, for_keeping,
                                         CarrierLimits{limits[0], limits[1], limits[2]}, seed);
}

}  // namespace

void bind_intermod(py::module_& module) {
  py::class_<CarrierSearch>(module, "CarrierSearch")
      .def(py::init(&new_search), py::keep_alive<1, 2>())
      .def("start_from", &CarrierSearch::start_from, NoGil())
      .def("start_on", &CarrierSearch::start_on, NoGil())
      .def("run", &CarrierSearch::run, NoGil())
      .def("best_plan", [](const CarrierSearch& own) { return to_longs(own.best_plan()); })
      .def_property_readonly("best_worth", &CarrierSearch::best_worth)
      .def_property_readonly("work", &CarrierSearch::work);
  py::class_<RulerWindows>(module, "RulerWindows")
      .def(py::init<std::vector<uint8_t>, int, int, int, uint64_t>())
      .def("cut", &RulerWindows::cut, NoGil())
      .def("best", &RulerWindows::best)
      .def_property_readonly("work", &RulerWindows::work);
  py::class_<RulerSearch>(module, "RulerSearch")
      .def(py::init<int, int, const std::vector<int>&, int>())
      .def("advance", &RulerSearch::advance, NoGil())
      .def_property_readonly("marks", &RulerSearch::marks)
      .def_property_readonly("nodes", &RulerSearch::nodes)
      .def_property_readonly("work", &RulerSearch::work);
}

}  // namespace bmcp
