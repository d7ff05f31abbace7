// CostTables hold a plan that keeps every hard rule, and for each cell and position what one more
// channel of the cell would meet there: its cost, and the slots that would be in its way.
#pragma once

#include <cstdint>
#include <vector>

#include "model/cost_model.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class CostTables {
 public:
  // Keeps a reference to the model. It throws std::overflow_error if a blockage could overflow.
  CostTables(const CostModel& model, const Plan& plan);

  const Plan& plan() const { return plan_; }
  int owner(int slot) const { return owners_[slot]; }
  int64_t work() const { return work_; }

  // Each slot in the way adds its mark to a blockage: its number plus `free_limit`. So a blockage
  // below that limit is free, and one below twice that names the only slot in the way.
  int32_t free_limit() const { return free_limit_; }
  int only_blocker(int32_t blockage) const { return blockage - free_limit_; }

  const int32_t* costs(int v) const { return &costs_[static_cast<size_t>(v) * model_.stride()]; }
  const int32_t* blockages(int v) const {
    return &blockages_[static_cast<size_t>(v) * model_.stride()];
  }

  void move(int slot, int position);

  CostRow row(int v) {
    const size_t first = static_cast<size_t>(v) * model_.stride();
    return {&costs_[first], &blockages_[first], model_.stride()};
  }

  // Adds the patches by which the row of cell v would change if a slot were added at this
  // position, with the sign 1, or taken from it, with the sign -1. `relation` is that of the two.
  void add_patches(std::vector<Patch>& patches, int v, const CostModel::Relation* relation,
                   int slot, int position, int sign) const {
    const int32_t mark = sign * (free_limit_ + slot);
    if (network_.has_conflicts()) add_conflict_patches(patches, v, slot, position, mark);
    if (!network_.differences(v).empty()) add_difference_patches(patches, v, slot, position, sign);
    if (!relation) return;
    for (int index = relation->first_step; index < relation->end_step; ++index) {
      const CostModel::Step step = model_.step(index);
      const Extent near = model_.extent(step.distance, position);
      patches.push_back({near, sign * step.cost, step.is_hard ? mark : 0});
    }
  }

  // Returns the cost of the plan, less a constant.
  int64_t total_cost() const;

  // Returns what the members of a group cost each other on these positions.
  int64_t cost_within(const Group& group, const int* positions) const;

 private:
  void spread(int slot, int sign);
  void spread_links(const CostModel::Links& links, int v, int position, int32_t factor,
                    int32_t* table);
  void add_conflict_patches(std::vector<Patch>& patches, int v, int slot, int position,
                            int32_t mark) const;
  void add_difference_patches(std::vector<Patch>& patches, int v, int slot, int position,
                              int sign) const;

  const CostModel& model_;
  const Network& network_;
  const Kernels& kernels_ = kernels();
  Plan plan_;
  std::vector<int> owners_;
  int32_t free_limit_ = 1;
  std::vector<int32_t> costs_, blockages_;
  int64_t work_ = 0;
};

}  // namespace bmcp
