#include "model/reduce.hpp"

#include <algorithm>

namespace bmcp {

Reduction reduce(const Problem& problem, Color span) {
  constexpr int kAside = -1, kUnvisited = -2;
  const auto forbidden = [&](int by, int separation) {
    return problem.demand(by) * (2 * Color{separation} - 1);
  };
  Reduction result{{}, std::vector<int>(problem.size(), kUnvisited)};
  std::vector<int>& aside = result.refit_order;
  std::vector<Color> worst_end(problem.size());
  const auto set_aside_if_easy = [&](int v) {
    if (result.component[v] == kAside || (worst_end[v] > span && problem.demand(v) > 0)) return;
    result.component[v] = kAside;
    aside.push_back(v);
  };
  for (int v = 0; v < problem.size(); ++v) {
    worst_end[v] = 1 + Color{problem.demand(v) - 1} * problem.cosite(v);
    for (const auto [u, separation] : problem.neighbors(v))
      worst_end[v] += forbidden(u, separation);
    set_aside_if_easy(v);
  }
  for (size_t i = 0; i < aside.size(); ++i) {
    const int v = aside[i];
    for (const auto [u, separation] : problem.neighbors(v)) {
      worst_end[u] -= forbidden(v, separation);
      set_aside_if_easy(u);
    }
  }
  std::reverse(aside.begin(), aside.end());

  std::vector<int> frontier;
  for (int root = 0, count = 0; root < problem.size(); ++root) {
    if (result.component[root] != kUnvisited) continue;
    result.component[root] = count;
    for (frontier = {root}; !frontier.empty();) {
      const int v = frontier.back();
      frontier.pop_back();
      for (const Neighbor& near : problem.neighbors(v)) {
        if (result.component[near.vertex] != kUnvisited) continue;
        result.component[near.vertex] = count;
        frontier.push_back(near.vertex);
      }
    }
    ++count;
  }
  return result;
}

}  // namespace bmcp
