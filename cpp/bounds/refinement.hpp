// These two steps sharpen a walk graph. Both keep every walk that meets the demands in time, so a
// graph that they empty refutes the target. In the literature, counting is state-space
// augmentation, and pruning is reduced-cost arc fixing.
//
// Counting a vertex puts the number of its colors so far into the state, and lets a walk end only
// once they meet its demand. Prices alone cannot ask that: they are content with cycles that no one
// walk could string together.
//
// Pruning drops a move if even the best walk through it gains too little. A walk that meets the
// demands w within time t gains at least sum of price * w - scale * t.
#pragma once

#include <vector>

#include "model/walk_graph.hpp"
#include "util/stop.hpp"

namespace bmcp {

WalkGraph count_vertex(const WalkGraph& graph, int vertex, int demand, const Stop& stop);

struct Pruned {
  WalkGraph graph;  // without states if no walk gains enough
  int passes;
};

// Throws std::invalid_argument if the prices let a cycle gain.
Pruned prune(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale,
             int64_t least_gain, const Stop& stop);

}  // namespace bmcp
