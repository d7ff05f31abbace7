// Up to 16 price vectors for one subset, with the best gain of any walk from each state.
//
// From cooldowns r, the remaining colors of the subset need time at least
//   (sum of price * remaining - potential(r)) / scale
// by the argument of oracle.hpp. Outside vertices cause cooldowns that the subset alone never
// reaches, so the table grows on demand. Once it is full, the start's potential stands in: no
// state has a larger one, so the bound only weakens.
//
// A table belongs to one thread at a time.
#pragma once

#include <vector>

#include "search/automaton.hpp"
#include "vector/dispatch.hpp"

namespace bmcp {

class PriceTable {
 public:
  // Scaled times and total prices stay below this, so that their differences fit in 32 bits.
  static constexpr int64_t kMaxValue = 1 << 29;

  // Throws std::invalid_argument if a vector lets a cycle gain.
  PriceTable(const Automaton& automaton, const std::vector<std::vector<int>>& vectors, int scale,
             int max_states, const Stop& stop);

  const Automaton& automaton() const { return automaton_; }
  const Lanes* prices() const { return prices_.data(); }
  int scale() const { return scale_; }
  int64_t work() const { return work_; }

  const Lanes& potential(const uint64_t* state, uint64_t hash, const Stop& stop) {
    const int id = automaton_.states().find(state, hash);
    return static_cast<size_t>(id) < potentials_.size() ? potentials_[id] : learn(state, stop);
  }

 private:
  const Lanes& learn(const uint64_t* state, const Stop& stop);
  void settle_new_states(const Stop& stop);

  const Kernels& kernels_ = kernels();
  Automaton automaton_;
  std::vector<Lanes> prices_, potentials_;
  int scale_, max_states_, max_gain_;
  int64_t work_ = 0;
  bool full_ = false;
};

}  // namespace bmcp
