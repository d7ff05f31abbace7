#include "model/cost_entries.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

namespace bmcp {

CostEntries entries_by_cell(const Network& network, const std::vector<int64_t>& soft) {
  const Problem& problem = network.problem();
  CostEntries entries(problem.size());
  const auto add = [&](int u, int v, int32_t distance, int64_t cost) {
    if (problem.demand(u) == 0 || problem.demand(v) <= (u == v)) return;
    entries[u].push_back({v, distance, cost});
    if (u != v) entries[v].push_back({u, distance, cost});
  };
  for (size_t row = 0; row + 3 < soft.size(); row += 4) {
    const int64_t u = soft[row], v = soft[row + 1], distance = soft[row + 2];
    if (std::min(u, v) < 0 || std::max(u, v) >= problem.size() || distance < 1 ||
        distance > INT32_MAX)
      throw std::invalid_argument("unusable soft separation");
    if (soft[row + 3] != 0)
      add(static_cast<int>(u), static_cast<int>(v), static_cast<int32_t>(distance), soft[row + 3]);
  }
  for (const Edge& edge : problem.edges())
    add(edge.first, edge.second, edge.separation, CostEntry::kHard);
  for (int v = 0; v < problem.size(); ++v) {
    add(v, v, problem.cosite(v), CostEntry::kHard);
    std::sort(entries[v].begin(), entries[v].end(), [](const CostEntry& a, const CostEntry& b) {
      return std::tie(a.other, a.distance) < std::tie(b.other, b.distance);
    });
    entries[v].shrink_to_fit();
  }
  return entries;
}

}  // namespace bmcp
