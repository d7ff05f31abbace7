#include "heuristics/greedy.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace bmcp {

Coloring first_fit(const Problem& problem, Coloring coloring, const std::vector<int>& order,
                   const Stop& stop) {
  if (coloring.size() != static_cast<size_t>(problem.num_slots()))
    throw std::invalid_argument("each slot needs an entry");
  constexpr size_t kWorkPerPoll = 1 << 21;  // a small problem is never hurried
  size_t work = 0;
  bool hurried = false;
  Color top = coloring.empty() ? 0 : *std::max_element(coloring.begin(), coloring.end());
  std::vector<std::pair<Color, Color>> blocked;  // half-open ranges
  for (int v : order) {
    if (v < 0 || v >= problem.size()) throw std::invalid_argument("vertex out of range");
    if (problem.demand(v) == 0) continue;
    blocked.clear();
    if (hurried) {
      blocked.emplace_back(1, top + problem.max_separation());
    } else {
      for (const auto [u, separation] : problem.neighbors(v))
        for (int slot = problem.first_slot(u); slot < problem.first_slot(u + 1) && coloring[slot];
             ++slot)
          blocked.emplace_back(coloring[slot] - separation + 1, coloring[slot] + separation);
      std::sort(blocked.begin(), blocked.end());
    }
    Color candidate = 1;
    auto range = blocked.begin();
    for (int slot = problem.first_slot(v); slot < problem.first_slot(v + 1); ++slot) {
      for (; range != blocked.end() && range->first <= candidate; ++range)
        candidate = std::max(candidate, range->second);
      coloring[slot] = candidate;
      top = std::max(top, candidate);
      candidate += problem.cosite(v);
    }
    work += blocked.size();
    if (work > kWorkPerPoll) {
      work = 0;
      hurried = stop.due();
    }
  }
  return coloring;
}

Coloring compact(const Problem& problem, const Coloring& coloring) {
  problem.require_coloring(coloring);
  std::vector<std::pair<Color, int>> sequence;
  std::vector<int> next_slot;
  sequence.reserve(coloring.size());
  for (int v = 0; v < problem.size(); ++v) {
    next_slot.push_back(problem.first_slot(v));
    for (int slot = problem.first_slot(v); slot < problem.first_slot(v + 1); ++slot)
      sequence.emplace_back(coloring[slot], v);
  }
  std::sort(sequence.begin(), sequence.end());
  Coloring result(coloring.size());
  std::vector<Color> ready(problem.size(), 1);
  for (const auto& placement : sequence) {
    const int v = placement.second;
    const Color color = result[next_slot[v]++] = ready[v];
    ready[v] += problem.cosite(v);
    for (const auto [u, separation] : problem.neighbors(v))
      ready[u] = std::max(ready[u], color + separation);
  }
  return result;
}

}  // namespace bmcp
