// Lowers the interference of a plan by simulated annealing. Every move keeps all hard rules, and
// the search only offers plans, so it cannot make a proof wrong.
//
// A visit to a slot draws how much the cost may rise, and takes any position within that allowance.
// This is slice sampling: one vector scan of a row stands for a proposal of each position. Hard
// separations would lock single moves in, so a slot may also take a position that one other slot
// blocks. That one must then move too, within what is left of the allowance: an ejection chain.
// A duplex group moves as one, between its options.
//
// A slot is at home on a channel of the plan on air. Under a budget of moves, no step leaves too
// few slots at home. That alone would freeze which slots are away, so staying at home also earns a
// price, which rises while the budget is spent and falls while it is not.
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
  virtual ~CostAnnealing() = default;

  void return_to_best();
  void forget_best() { keep_as_best(); }

  // From now on, `run` counts only the rises above this.
  void overlook_rises(int64_t most) { overlooked_ = most; }
  // From now on, so many slots stay at home. The present plan must have that many.
  void keep_at_home(int count) { least_at_home_ = count; }
  // From now on, the price for staying at home is at least so many temperatures.
  void pull_home(double temperatures) { pull_ = temperatures; }

  // Brings slots home where that costs nothing, by exchanging two channels throughout a connected
  // set of slots: a Kempe chain.
  void exchange_towards_home(const Stop& stop);

  // Visits the slots in turn at one temperature, until the budget of work is spent. Returns the
  // share of the visits that raised the cost.
  double run(double temperature, int64_t budget, const Stop& stop);

  const Plan& best_plan() const { return best_plan_; }
  int64_t best_cost() const { return best_cost_; }
  int64_t cost() const { return cost_; }
  int64_t work() const { return work_ + tables_.work(); }

 protected:
  // The slots of a step take their new positions together.
  struct Shift {
    int slot, position;
  };
  // A subclass may veto each step that the costs allow. A step that it accepts is made.
  virtual bool accepts(const std::vector<Shift>&) { return true; }
  virtual void after_jump() {}  // the plan has changed without any step

  int64_t visit(int slot, float temperature);  // returns the change in cost, with the price
  void update_price(double temperature);       // once for each sweep
  double draw_exponential();
  const Plan& plan() const { return tables_.plan(); }

  Random random_;
  int64_t work_ = 0;

 private:
  int64_t visit_group(const Group& group, int64_t allowance);
  bool admits(const std::vector<Shift>& step);
  int homecomings(const std::vector<Shift>& step) const;
  void move(int slot, int position);
  void set_price(int32_t price);
  bool has_option(int slot, int64_t allowance);
  void list_exchange(int slot, int position);
  void try_exchange();

  // Moves the slot at this depth of the chain. `change` is that of the slots before it.
  bool extend_chain(int depth, int slot, int64_t& change, int64_t allowance);
  int list_candidates(int depth, int slot, int64_t rise);
  bool may_eject(int depth, int blocker) const;

  void keep_as_best();
  bool is_leader(int slot) const;

  const CostModel& model_;
  const Network& network_;
  const Kernels& kernels_ = kernels();
  CostTables tables_;
  const ChainLimits limits_;
  std::vector<float> exponentials_;    // quantiles of the exponential distribution
  std::vector<bool> has_inner_costs_;  // by cell: whether its group's members cost each other

  std::vector<int> leaders_;  // the slots that are visited; one stands for each duplex group
  size_t next_leader_ = 0;
  int64_t cost_, best_cost_ = 0;  // without the price
  int64_t overlooked_ = 0;
  std::vector<Placement> homes_;  // by increasing cell
  int at_home_ = 0, least_at_home_ = 0;
  double pull_ = 0, price_of_budget_ = 0;
  int32_t price_ = 0;  // as it stands in the tables
  std::vector<Shift> step_;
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
