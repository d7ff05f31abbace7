// Finds maximal cliques as candidates for pricing, by Bron-Kerbosch and by tabu search. They are
// only a guide, so no bound depends on their being maximal, all found, or well estimated.
#pragma once

#include <utility>
#include <vector>

#include "model/problem.hpp"
#include "util/stop.hpp"

namespace bmcp {

// Returns the `limit` cliques of largest estimated span, best first, among those found from the
// vertices in [begin, end). Dense neighbourhoods are only sampled.
std::vector<std::pair<double, std::vector<int>>> heavy_cliques(const Problem& problem, int begin,
                                                               int end, size_t limit,
                                                               const Stop& stop);

// Returns a clique of much demand that holds the center, after so many steps of a tabu search.
std::vector<int> clique_around(const Problem& problem, int center, int steps);

}  // namespace bmcp
