// Estimates the size of an encoding without building it, so that one too large can be refused.
#include <algorithm>
#include <set>

#include "sat/encoding.hpp"

namespace bmcp {
namespace {

// Counts, over all pairs of slots of the edge, the colors of the first that come near the second's
// domain. A few evenly spread slots stand for the rest.
double overlap(const Problem& problem, const Edge& edge, Color span) {
  const auto [u, v, separation] = edge;
  const int samples_u = std::min(problem.demand(u), 6), samples_v = std::min(problem.demand(v), 5);
  const auto lowest = [&](int vertex, int sample, int samples) {
    return ((sample + 0.5) * problem.demand(vertex) / samples - 0.5) * problem.cosite(vertex);
  };
  double total = 0;
  for (int i = 0; i < samples_u; ++i)
    for (int j = 0; j < samples_v; ++j) {
      const double own = lowest(u, i, samples_u), other = lowest(v, j, samples_v);
      const double end = std::min(own + domain_size(problem, u, span),
                                  other + domain_size(problem, v, span) + separation - 1);
      total += std::max(0.0, end - std::max(own, other - separation + 1));
    }
  return total * problem.demand(u) / samples_u * problem.demand(v) / samples_v;
}

}  // namespace

EncodingSize estimate_size(const std::string& name, const Problem& problem, Color span) {
  EncodingSize size;
  if (!every_vertex_fits(problem, span)) return size;
  const double colors = static_cast<double>(span);
  const bool flat = name == "fe", slots = name == "sbe", order = name == "obe";
  for (int v = 0; v < problem.size(); ++v) {
    const double demand = problem.demand(v);
    if (demand == 0) continue;
    const double domain = static_cast<double>(domain_size(problem, v, span));
    if (flat) {
      size.variables += colors * (demand + 1);
      size.clauses += colors * (4 * demand + std::min<double>(colors / 2, problem.cosite(v)));
    } else if (slots || order) {
      size.variables += 2 * demand * domain;
      size.clauses += 5 * demand * domain + (slots ? (demand - 1) * domain * domain / 2 : 0);
    } else {
      size.variables += demand * domain;
      size.clauses += 2 * demand * domain;
      std::set<int> separations;
      for (const Neighbor& near : problem.neighbors(v)) separations.insert(near.separation);
      for (int separation : separations) {
        const double windows = std::max(1.0, colors - separation + 1);
        size.variables += windows;
        size.clauses += demand * std::min(windows, domain + separation - 1);
      }
    }
  }
  for (const Edge& edge : problem.edges()) {
    if (problem.demand(edge.first) == 0 || problem.demand(edge.second) == 0) continue;
    const double near = 2.0 * edge.separation - 1;
    if (flat)
      size.clauses += colors * std::min(colors, near);
    else if (slots)
      size.clauses += overlap(problem, edge, span) *
                      std::min<double>(near, domain_size(problem, edge.second, span));
    else if (order)
      size.clauses += overlap(problem, edge, span);
    else
      size.clauses += std::max(1.0, colors - edge.separation + 1);
  }
  return size;
}

}  // namespace bmcp
