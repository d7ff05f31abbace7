// Splits a problem into the parts that decide whether it fits in a span. Vertices that are sure to
// fit are peeled off, as in a degeneracy ordering, and the rest falls into connected components.
//
// Write w for demands and d for separations. A color of u forbids at most 2 d(u,v) - 1 colors to v.
// First fit moves on by the co-site separation or past a forbidden color, so it ends by
// 1 + (w(v) - 1) d(v,v) + the number of forbidden colors. Where that is within the span, v can be
// set aside and fitted afterwards, whatever the others do.
#pragma once

#include <vector>

#include "model/problem.hpp"

namespace bmcp {

struct Reduction {
  std::vector<int> refit_order;  // the vertices set aside, in the order to fit them
  std::vector<int> component;    // by vertex: from 0 up, or -1 if set aside
};

Reduction reduce(const Problem& problem, Color span);

}  // namespace bmcp
