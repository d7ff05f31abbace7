// Finds a maximum-weight independent set, by branch and bound.
//
// The candidates are covered greedily with cliques. An independent set takes at most one vertex
// from each, so the sum of their heaviest weights bounds what a branch can still add.
#pragma once

#include <vector>

#include "model/problem.hpp"
#include "util/stop.hpp"

namespace bmcp {

constexpr int kMaxIndependentSetVertices = 256;

struct HeavySets {
  std::vector<std::vector<int>> sets;  // maximal, each heavier than the one before
  bool exhaustive = true;              // if so, no set is heavier than the last, or than `floor`
  int64_t nodes = 0;
};

// Looks for independent sets heavier than `floor`. Gives up after `max_nodes`, or after a hundredth
// of that once it has found one.
HeavySets heavy_independent_sets(const Problem& problem, const std::vector<int64_t>& weights,
                                 int64_t floor, int64_t max_nodes, const Stop& stop);

}  // namespace bmcp
