// A tight graph is the part of a core's automaton that a schedule within a target span can use. It
// is built by best-first search, as in A*, with a price table called the guide as the estimate.
//
// Every such schedule is matched by a walk that meets the demands in time (automaton.hpp). So at
// any prices it gains at least sum of price * demand - scale * (target - 1). A move is left out if
// the best gain up to it, plus the most that a price table allows after it, is less than that.
// Near the price bound little may be wasted, and a small share of the automaton is left.
#pragma once

#include <vector>

#include "bounds/price_table.hpp"
#include "model/walk_graph.hpp"

namespace bmcp {

// The guide's subset must lie within the core, and only its first vector counts. The graph has no
// states if it would need more than `max_states`, or if the guide runs out of room.
WalkGraph tight_graph(const Problem& problem, const std::vector<int>& core, PriceTable& guide,
                      int64_t least_gain, int max_states, const Stop& stop);

}  // namespace bmcp
