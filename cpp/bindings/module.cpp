#include "bindings/common.hpp"

PYBIND11_MODULE(_core, module) {
  bmcp::bind_model(module);
  bmcp::bind_bounds(module);
  bmcp::bind_heuristics(module);
  bmcp::bind_sat(module);
  bmcp::bind_network(module);
  bmcp::bind_intermod(module);
  bmcp::bind_costs(module);
  bmcp::bind_cost_bounds(module);
}
