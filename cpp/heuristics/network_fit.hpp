// Places channels from a finite list by first fit. The result is valid because a channel is only
// ever put where nothing that is placed forbids it, and a duplex group is placed whole.
#pragma once

#include <vector>

#include "model/network.hpp"
#include "util/stop.hpp"

namespace bmcp {

enum class Fit {
  kLowest,   // fills the unserved slots, each at the lowest free position
  kCurrent,  // the same, but only with current channels
  kLower,    // also lifts the vertex's channels first, except for current ones
};

// Treats the vertices in this order, on the positions that `open` marks. What does not fit stays
// unserved, as does what the stop leaves untreated. The plan must be free of clashes.
Plan fit(const Network& network, Plan plan, const std::vector<int>& order,
         const std::vector<uint8_t>& open, Fit mode, const Stop& stop);

}  // namespace bmcp
