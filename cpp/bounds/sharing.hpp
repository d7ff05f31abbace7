// Finds the pairs of vertices that can never share a channel although no separation says so. They
// have a conflict on each channel that both may use, or their duplex partners would clash.
//
// This is sound because every way to place both, with their partners, is tried.
#pragma once

#include <vector>

#include "model/network.hpp"
#include "util/stop.hpp"

namespace bmcp {

// Returns rows (u, v) with u < v. Only pairs near each other in the network are tried.
std::vector<int> pairs_that_cannot_share(const Network& network, const Stop& stop);

}  // namespace bmcp
