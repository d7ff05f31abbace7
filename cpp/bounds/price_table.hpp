// A PriceTable holds price vectors for one vertex subset, in blocks of 16. For each vector it knows
// the potential of each state of the subset's automaton, which is the best gain of any walk from
// there. Bellman-Ford computes the potentials, in integers.
//
// From cooldowns r, the remaining colors of the subset need time at least
//   (sum of price * remaining - potential(r)) / scale
// by the argument of oracle.hpp. Outside and finished vertices cause cooldowns that the subset
// alone never reaches, so the table grows on demand. Once it is full, the start's potential stands
// in: no state has a larger one, so the bound only weakens.
//
// A table belongs to one thread at a time.
#pragma once

#include <vector>

#include "bounds/automaton.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class PriceTable {
 public:
  // Scaled times and total prices stay below this, so that their differences fit in 32 bits.
  static constexpr int64_t kMaxValue = 1 << 29;

  struct Block {
    std::vector<Lanes> prices;      // by vertex
    std::vector<Lanes> potentials;  // by state
  };

  PriceTable(const Automaton& automaton, int scale, size_t max_bytes);

  // Fewer than 16 vectors are repeated. Throws std::invalid_argument if one lets a cycle gain.
  void add_block(const std::vector<std::vector<int>>& vectors, const Stop& stop);

  const Automaton& automaton() const { return automaton_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  int scale() const { return scale_; }
  bool is_full() const { return full_; }

  // Returns where the subset's vertices are in the core, padded with the first of them for
  // Cooldowns::project.
  std::vector<int> indices_in(const std::vector<int>& core) const;

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return work_; }

  // Returns the index at which the blocks hold the potentials of a packed state.
  int locate(const uint64_t* state, const Stop& stop) {
    const int id = automaton_.states().find(state, automaton_.states().hash(state));
    return id >= 0 && id < num_settled_ ? id : learn(state, stop);
  }

 private:
  int learn(const uint64_t* state, const Stop& stop);
  void settle(Block& block, int begin, int end, const Stop& stop);

  const Kernels& kernels_ = kernels();
  Automaton automaton_;
  std::vector<Block> blocks_;
  int scale_, max_gain_, num_settled_;
  size_t max_bytes_;
  int64_t work_ = 0;
  bool full_ = false;
};

}  // namespace bmcp
