// These functions color by first fit. Their results are valid because a color is only ever put
// where no placed color forbids it.
#pragma once

#include <vector>

#include "model/problem.hpp"
#include "util/stop.hpp"

namespace bmcp {

// Gives each vertex of `order` in turn its lowest free colors. In `coloring`, 0 marks the slots of
// a vertex without colors. Once `stop` is due, a long run stacks the rest above all others, so
// the result is always complete.
Coloring first_fit(const Problem& problem, Coloring coloring, const std::vector<int>& order,
                   const Stop& stop);

// Keeps the order of the colors and moves each as far down as the earlier ones allow.
Coloring compact(const Problem& problem, const Coloring& coloring);

}  // namespace bmcp
