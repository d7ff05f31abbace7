// Loads says what each cell of a network bears. A cell's load is its channel costs and all that its
// pairs cost, in exact integers. A pair within one cell counts once.
#pragma once

#include <cstdint>
#include <vector>

#include "model/network.hpp"

namespace bmcp {

// A carrier is a slot or a fixed channel. The slots come first, and keep their numbers.
class Loads {
 public:
  // Keeps a reference to the network. `pairs` has rows (u, v, first, last, step, cost), `own_costs`
  // an entry for each cell and position, and `fixed` rows (cell, position).
  Loads(const Network& network, const std::vector<int64_t>& pairs, std::vector<int64_t> own_costs,
        const std::vector<int64_t>& fixed);

  // Returns the position of each carrier under a plan.
  std::vector<int> positions_in(const Plan& plan) const;
  std::vector<int64_t> by_cell(const std::vector<int>& positions) const;

  // Calls visit(cell, change) for each change of a load if this carrier moved to the position.
  // Returns the number of pairs of carriers that it has looked at.
  template <typename Visit>
  int for_each_change(const std::vector<int>& positions, int carrier, int position,
                      Visit visit) const {
    const int v = owners_[carrier];
    const Color from = network_.channel(positions[carrier]), to = network_.channel(position);
    int64_t own = own_cost(v, position) - own_cost(v, positions[carrier]);
    for (const Tie& tie : ties_[carrier]) {
      const Color there = network_.channel(positions[tie.carrier]);
      const int sign = tie.holds(std::abs(to - there)) - tie.holds(std::abs(from - there));
      own += sign * tie.cost;
      if (sign && tie.other != v) visit(tie.other, sign * tie.cost);
    }
    if (own) visit(v, own);
    return static_cast<int>(ties_[carrier].size());
  }

  // A tie is a cost between two carriers. `other` is the cell of the second.
  struct Tie : Difference {
    int carrier;
  };
  const std::vector<Tie>& ties(int carrier) const { return ties_[carrier]; }
  const std::vector<int>& carriers_of(int v) const { return carriers_of_[v]; }

 private:
  int64_t own_cost(int v, int position) const {
    return own_costs_[static_cast<size_t>(v) * network_.width() + position];
  }

  const Network& network_;
  const std::vector<int64_t> own_costs_;
  std::vector<int> owners_, fixed_positions_;
  std::vector<std::vector<int>> carriers_of_;
  std::vector<std::vector<Tie>> ties_;
};

}  // namespace bmcp
