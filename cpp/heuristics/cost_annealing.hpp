// Lowers the interference of a plan by simulated annealing. Every move keeps all hard rules, and
// the search only offers plans, so it cannot make a proof wrong.
//
// A visit to a slot draws how much the cost may rise, and takes any position within that allowance.
// This is slice sampling: one vector scan of a row stands for a proposal of each position. Hard
// separations would lock single moves in, so a slot may also take a position that one other slot
// blocks. That one must then move too, within what is left of the allowance: an ejection chain.
// A duplex group moves as one, between its options.
#pragma once

#include <cstdint>
#include <vector>

#include "heuristics/cost_tables.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

// These limit the search for a chain.
struct ChainLimits {
  int length;       // the slots that it may move
  int first_tries;  // the blocked positions that its first slot may try
  int later_tries;  // and each later one
  int rows;         // that may be scanned for it in all
};

class CostAnnealing {
 public:
  // Keeps a reference to the model. `start` must keep every hard rule, and every firm one.
  CostAnnealing(const CostModel& model, const Plan& start, ChainLimits limits, uint64_t seed);

  void return_to_best() { move_to(best_plan_); }
  void forget_best() { keep_as_best(); }

  // Visits the slots in turn at one temperature, until the budget of work is spent. Returns the
  // share of the visits that raised the cost.
  double run(double temperature, int64_t budget, const Stop& stop);

  const Plan& best_plan() const { return best_plan_; }
  int64_t best_cost() const { return best_cost_; }
  int64_t cost() const { return cost_; }
  int64_t work() const { return work_ + tables_.work(); }

 private:
  struct Shift {
    int slot, position;
  };

  // These return the change in cost.
  int64_t visit(int slot, float temperature);
  int64_t visit_group(const Group& group, int64_t allowance);

  // Moves the slot at this depth of the chain. `change` is that of the slots before it.
  bool extend_chain(int depth, int slot, int64_t& change, int64_t allowance);
  int list_candidates(int depth, int slot, int64_t rise);
  bool may_eject(int depth, int blocker) const;

  void move_to(const Plan& plan);
  void keep_as_best();
  bool is_leader(int slot) const;

  const CostModel& model_;
  const Network& network_;
  const Kernels& kernels_ = kernels();
  CostTables tables_;
  const ChainLimits limits_;
  Random random_;
  std::vector<float> exponentials_;    // quantiles of the exponential distribution
  std::vector<bool> has_inner_costs_;  // by cell: whether its group's members cost each other

  std::vector<int> leaders_;  // the slots that are visited; one stands for each duplex group
  size_t next_leader_ = 0;
  int64_t cost_, best_cost_ = 0, work_ = 0;
  Plan best_plan_;

  // What a chain holds at each depth.
  struct Level {
    Shift shift;
    std::vector<Lanes> costs, blockages;  // the slot's row, once the slots before it have moved
    std::vector<int16_t> candidates;
  };
  std::vector<Level> chain_;
  int rows_left_ = 0;
  std::vector<Patch> patches_;
  std::vector<int> positions_;
};

}  // namespace bmcp
