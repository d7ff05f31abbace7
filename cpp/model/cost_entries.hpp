// Files the hard and the soft separations of a network under the cells at both their ends.
#pragma once

#include <cstdint>
#include <vector>

#include "model/network.hpp"

namespace bmcp {

// An entry charges its cost for a channel of its cell and one of `other` that are too close.
struct CostEntry {
  static constexpr int64_t kHard = -1;  // in place of a cost

  int32_t other, distance;
  int64_t cost;
};

using CostEntries = std::vector<std::vector<CostEntry>>;

// `soft` has rows (u, v, distance, cost). Each cell's entries are sorted by the other cell, and
// then by distance. Those that no two slots could pay are left out.
CostEntries entries_by_cell(const Network& network, const std::vector<int64_t>& soft);

}  // namespace bmcp
