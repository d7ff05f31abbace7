// Tests integer prices against a walk graph, by Bellman-Ford.
//
// A move gains its vertex's price and loses `scale` for each unit of time. If no cycle gains, no
// walk gains more than the best one from the start to a final state. A coloring is such a walk, so
//   scale * (span - 1) >= sum of price * demand - best gain.
// Otherwise the cycles that gain become cutting planes for the LP that proposed the prices. In the
// literature this is the LP's separation oracle.
#pragma once

#include <vector>

#include "model/walk_graph.hpp"
#include "util/stop.hpp"

namespace bmcp {

struct Walk {
  std::vector<int> counts;  // by vertex of the graph: how often the walk places it
  int64_t time = 0;
};

struct Verdict {
  std::vector<Walk> cycles;         // each gains; none exists if this is empty
  Walk best_path;                   // only without cycles
  int64_t best_gain = 0;            // WalkGraph::kNoWalk if no final state can be reached
  std::vector<int64_t> potentials;  // the same from each state
  int passes = 0;
};

// Each extra round lowers the prices on the cycles found so far and looks for others. Those gain at
// the given prices too, and varied cycles save the LP many solves.
Verdict test_prices(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale,
                    int extra_rounds, const Stop& stop);

}  // namespace bmcp
