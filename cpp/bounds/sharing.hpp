// Pairs of vertices that can never be on one channel although no separation says so: because of a
// conflict on each channel that they have in common, or because their duplex partners would clash.
//
// Sound because every way to place both, with their partners, is tried.
#pragma once

#include <vector>

#include "model/network.hpp"
#include "util/stop.hpp"

namespace bmcp {

// Rows (u, v) with u < v. Only pairs near each other in the network are tried.
std::vector<int> pairs_that_cannot_share(const Network& network, const Stop& stop);

}  // namespace bmcp
