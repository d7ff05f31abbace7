// A tabu search for plans under intermodulation. It only offers plans, so it cannot make a proof
// wrong.
//
// It keeps a partial plan that breaks no rule. A step puts a waiting slot on the position where it
// breaks the fewest, and evicts a small set of slots that clears them. The *worth* of a plan adds
// up what its slots earn for being served, and for being on a current channel. When the worth has
// stayed below the best for some steps, the search returns to the latest plan that had the best.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "heuristics/product_tables.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

struct CarrierLimits {
  int patience;  // the steps below the best worth, before it returns
  int tenure;    // the steps for which a slot stays where it was put
  int memory;    // how many of the positions that were left last are avoided
};

class CarrierSearch {
 public:
  // Keeps a reference to the network, from which the `fixed` carriers have been taken out. A cell
  // whose `earnings` are 0 is never served. `for_keeping` is earned on a current channel.
  CarrierSearch(const Network& network, const std::vector<Mix>& mixes,
                const std::vector<Placement>& fixed, std::vector<int64_t> earnings,
                int64_t for_keeping, CarrierLimits limits, uint64_t seed);

  // These start anew on the first `width` positions: from what fits of a plan, or with any slots
  // on some marks. The other slots then get their lowest free positions.
  void start_from(const Plan& plan, int width, const Stop& stop);
  void start_on(const std::vector<int>& marks, int width, const Stop& stop);

  // Does about `budget` more work. Returns false if no step can gain anything.
  bool run(int64_t budget, const Stop& stop);

  Plan best_plan() const;
  int64_t best_worth() const { return best_worth_; }
  int64_t work() const { return work_ + tables_.work(); }

 private:
  // A duplex group moves as one, and the slot of its first member stands for it.
  int leader_of(int slot) const;
  int64_t worth_at(int slot, int position) const;
  int current_position(int slot) const;

  void clear(int width);
  void put(int slot, int position);
  void lift(int slot);
  void lift_group(int slot);
  void fill(const Stop& stop);
  void keep_as_best();
  void return_to_best();

  int choose_slot();
  bool step();
  // Calls visit(extent, slot) for each extent that a rule on pairs takes from the cell.
  template <typename Visit>
  void for_each_block(int cell, Visit visit);
  void count_rules(int cell, std::vector<int32_t>& counts);
  // Lists a position for each member of the slot's group. It is empty if all are banned.
  std::vector<int> cheapest_positions(int slot, bool wants_lowest_free);
  bool place(int slot, const std::vector<int>& positions, bool may_evict);
  bool clear_clashes(int slot);

  const Network& network_;
  const Problem& problem_;
  const Kernels& kernels_ = kernels();
  const std::vector<int> owners_;  // by slot, and then by fixed carrier
  ProductTables tables_;
  const std::vector<int64_t> earnings_;
  const int64_t for_keeping_;
  const CarrierLimits limits_;
  Random random_;

  std::map<std::vector<int32_t>, int> distinct_lists_;
  std::vector<const int32_t*> list_of_;       // by cell: 0 where it is usable, and else a ban
  std::vector<std::vector<int>> current_of_;  // by cell: its current positions
  std::vector<int> leaders_;                  // those that earn most and have least choice first
  std::vector<bool> is_hopeless_;             // by slot

  int width_ = 0;
  Plan plan_, best_plan_;
  int64_t worth_ = 0, best_worth_ = 0, steps_ = 0, best_at_ = 0, work_ = 0;
  std::vector<int64_t> placed_at_;  // by slot
  std::vector<int> left_;           // a ring of positions
  size_t num_left_ = 0;

  std::vector<int32_t> counts_;
  std::vector<Extent> extents_;
  std::vector<Clash> clashes_;
};

}  // namespace bmcp
