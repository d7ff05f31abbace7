#include "model/network.hpp"

#include "bindings/common.hpp"
#include "bounds/band_search.hpp"
#include "bounds/sharing.hpp"
#include "heuristics/band_annealing.hpp"
#include "heuristics/eviction.hpp"
#include "heuristics/network_fit.hpp"
#include "heuristics/network_repair.hpp"
#include "sat/network_formula.hpp"

namespace bmcp {
namespace {

using Flags = Array<uint8_t>;
using Vertices = const std::vector<int>&;

void bind_band_bounds(py::module_& module) {
  module.def("pairs_that_cannot_share", [](const Network& network, const Stop& stop) {
    return to_array(without_gil([&] { return pairs_that_cannot_share(network, stop); }));
  });
  py::class_<BandWalks, std::shared_ptr<BandWalks>>(module, "BandWalks")
      .def(py::init([](const Network& network, Vertices vertices, int width, int max_states,
                       const Stop& stop) {
        return without_gil([&] {
          return std::make_shared<BandWalks>(network, vertices, width, max_states, stop);
        });
      }))
      .def_property_readonly("usable", &BandWalks::usable)
      .def_property_readonly("num_states", &BandWalks::num_states)
      .def_property_readonly("work", &BandWalks::work)
      .def("best_walk",
           [](BandWalks& walks, const std::vector<int64_t>& prices, int width) {
             const auto best = without_gil([&] { return walks.best_walk(prices, width); });
             return std::pair(to_array(best.gains), best.counts);
           })
      .def("set_vectors", &BandWalks::set_vectors, NoGil());
  py::class_<BandSearch>(module, "BandSearch")
      .def(py::init<const Network&, Vertices, const std::vector<std::shared_ptr<BandWalks>>&, int,
                    int, int, int, uint64_t>(),
           NoGil())
      .def("advance", &BandSearch::advance, NoGil())
      .def("plan", [](const BandSearch& search) { return to_longs(search.plan()); })
      .def("pruning_vectors", &BandSearch::pruning_vectors, NoGil())
      .def_property_readonly("is_refuted", &BandSearch::is_refuted)
      .def_property_readonly("work", &BandSearch::work);
}

void bind_band_heuristics(py::module_& module) {
  py::enum_<Fit>(module, "Fit")
      .value("LOWEST", Fit::kLowest)
      .value("CURRENT", Fit::kCurrent)
      .value("LOWER", Fit::kLower);
  module.def("fit", [](const Network& network, const Array<int>& plan, const Array<int>& order,
                       const Flags& open, Fit mode, const Stop& stop) {
    return to_longs(without_gil([&] {
      return fit(network, to_vector(plan), to_vector(order), to_vector(open), mode, stop);
    }));
  });
  py::enum_<Charge>(module, "Charge")
      .value("NOTHING", Charge::kNothing)
      .value("UNSERVED", Charge::kDropping)
      .value("CHANGES", Charge::kRetuning);
  py::class_<NetworkRepair>(module, "NetworkRepair")
      .def(py::init([](const Network& network, Charge charge, uint64_t seed) {
             return without_gil(
                 [&] { return std::make_unique<NetworkRepair>(network, charge, seed); });
           }),
           py::keep_alive<1, 2>())
      .def("set_open",
           [](NetworkRepair& repair, const Flags& open) {
             without_gil([&] { repair.set_open(to_vector(open)); });
           })
      .def("assign",
           [](NetworkRepair& repair, const Array<int>& vertices, const Array<int>& positions) {
             without_gil([&] { repair.assign(to_vector(vertices), to_vector(positions)); });
           })
      .def("protect", &NetworkRepair::protect, NoGil())
      .def("run", &NetworkRepair::run, NoGil())
      .def("plan", [](const NetworkRepair& repair) { return to_longs(repair.plan()); })
      .def("trouble", [](const NetworkRepair& repair) { return to_array(repair.trouble()); })
      .def_property_readonly("num_charged", &NetworkRepair::num_charged)
      .def_property_readonly("work", &NetworkRepair::work);
  py::class_<Eviction>(module, "Eviction")
      .def(py::init([](const Network& network, Charge charge, uint64_t seed, const Stop& stop) {
             return without_gil(
                 [&] { return std::make_unique<Eviction>(network, charge, seed, stop); });
           }),
           py::keep_alive<1, 2>())
      .def_static("max_bytes", &Eviction::max_bytes, NoGil())
      .def("aim", &Eviction::aim, NoGil())
      .def("run", &Eviction::run, NoGil())
      .def("plan", [](const Eviction& eviction) { return to_longs(eviction.plan()); })
      .def_property_readonly("work", &Eviction::work);
  py::class_<BandAnnealing>(module, "BandAnnealing")
      .def(py::init([](const Network& network, Vertices core, const Array<int>& start, int width,
                       uint64_t seed) {
        return without_gil([&] {
          return std::make_unique<BandAnnealing>(network, core, to_vector(start), width, seed);
        });
      }))
      .def("run", &BandAnnealing::run, NoGil())
      .def("plan", [](const BandAnnealing& annealing) { return to_longs(annealing.plan()); })
      .def_property_readonly("work", &BandAnnealing::work);
}

}  // namespace

void bind_network(py::module_& module) {
  py::class_<Network>(module, "Network")
      .def(py::init([](const Problem& problem, const Array<Color>& channels, const Flags& flags,
                       const Array<int>& duplex, const Array<int>& conflicts, const Flags& required,
                       const Array<int64_t>& differences) {
             return without_gil([&] {
               return std::make_unique<Network>(problem, to_vector(channels), to_vector(flags),
                                                to_vector(duplex), to_vector(conflicts),
                                                to_vector(required), to_vector(differences));
             });
           }),
           py::keep_alive<1, 2>())
      .def("rivals", [](const Network& network, int v) {
        network.problem().require_vertices({v});
        return network.rivals(v);
      });
  py::enum_<Counted>(module, "Counted")
      .value("NOTHING", Counted::kNothing)
      .value("UNSERVED", Counted::kShortfall)
      .value("CHANGES", Counted::kChanges)
      .value("CHANNELS", Counted::kChannels);
  py::register_exception<TooLarge>(module, "TooLarge");
  py::class_<NetworkFormula>(module, "NetworkFormula")
      .def(py::init([](const Network& network, const Array<int>& vertices, const Flags& loose,
                       int width, Counted counted, const Array<int>& classes, const Stop& stop) {
             return without_gil([&] {
               return std::make_unique<NetworkFormula>(network, to_vector(vertices),
                                                       to_vector(loose), width, counted,
                                                       to_vector(classes), stop);
             });
           }),
           py::keep_alive<1, 2>(), py::keep_alive<1, 8>())
      .def_property_readonly("num_variables", &NetworkFormula::num_variables)
      .def("take_clauses", [](NetworkFormula& formula) { return to_array(formula.take_clauses()); })
      .def("soft_chains", &NetworkFormula::soft_chains)
      .def("relax", &NetworkFormula::relax, NoGil())
      .def("at_least", &NetworkFormula::at_least, NoGil())
      .def("require_order", &NetworkFormula::require_order, NoGil())
      .def("require_cover", &NetworkFormula::require_cover, NoGil())
      .def("legend", &NetworkFormula::legend)
      .def("decode", [](const NetworkFormula& formula, const Flags& values) {
        if (values.size() <= formula.num_variables()) throw py::value_error("too few values");
        return to_longs(formula.decode(values.data()));
      });
  bind_band_bounds(module);
  bind_band_heuristics(module);
}

}  // namespace bmcp
