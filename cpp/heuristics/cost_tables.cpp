#include "heuristics/cost_tables.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

// Work is counted in nanoseconds of a typical processor.
constexpr int kWorkPerLink = 2, kWorkPerBundle = 25;

}  // namespace

CostTables::CostTables(const CostModel& model, const Plan& plan)
    : model_(model), network_(model.network()), plan_(plan) {
  network_.require_plan(plan);
  if (std::count(plan.begin(), plan.end(), kUnserved)) throw std::invalid_argument("partial plan");
  const Problem& problem = network_.problem();
  free_limit_ = std::max(1, problem.num_slots());
  // Halfway through a chain of moves, a few slots more than the rules allow may be in the way.
  if ((model.most_blockers() + 16) * 2 * free_limit_ > INT32_MAX)
    throw std::overflow_error("too many slots");
  const size_t entries = static_cast<size_t>(problem.size()) * model.stride() + kLanes;
  costs_.assign(entries, 0);
  blockages_.assign(entries, 2 * free_limit_);
  for (int v = 0; v < problem.size(); ++v) {
    owners_.insert(owners_.end(), problem.demand(v), v);
    for (int position = 0; position < network_.width(); ++position) {
      const size_t at = static_cast<size_t>(v) * model.stride() + position;
      costs_[at] = model.own_cost(v, position);
      if (network_.is_usable(v, position)) blockages_[at] = 0;
    }
  }
  for (int slot = 0; slot < problem.num_slots(); ++slot) spread(slot, 1);
}

void CostTables::move(int slot, int position) {
  spread(slot, -1);
  plan_[slot] = position;
  spread(slot, 1);
}

void CostTables::spread(int slot, int sign) {
  const int v = owners_[slot], position = plan_[slot];
  const int32_t mark = sign * (free_limit_ + slot);
  spread_links(model_.soft_links(), v, position, sign, costs_.data());
  spread_links(model_.hard_links(), v, position, mark, blockages_.data());
  for (const auto [u, other] : network_.conflicts(v, position))
    if (!model_.are_in_one_group(u, v))
      blockages_[static_cast<size_t>(u) * model_.stride() + other] += mark;
  for (const Difference& difference : network_.differences(v)) {
    if (model_.are_in_one_group(difference.other, v)) continue;
    const size_t row = static_cast<size_t>(difference.other) * model_.stride();
    int32_t* table = difference.is_hard() ? &blockages_[row] : &costs_[row];
    const int32_t change = difference.is_hard() ? mark : sign * model_.cost_of(difference);
    network_.for_each_position(difference, v, position, [&](int other) {
      table[other] += change;
      work_ += kWorkPerLink;
    });
  }
}

void CostTables::spread_links(const CostModel::Links& links, int v, int position, int32_t factor,
                              int32_t* table) {
  for (int index = links.first_bundle[v]; index < links.first_bundle[v + 1]; ++index) {
    const CostModel::Bundle& bundle = links.bundles[index];
    const int count = bundle.end_link - bundle.first_link;
    kernels_.add_steps(table, &links.links[bundle.first_link], count,
                       model_.extent(bundle.inner, position), model_.extent(bundle.outer, position),
                       factor);
    work_ += kWorkPerBundle + kWorkPerLink * count;
  }
}

void CostTables::add_conflict_patches(std::vector<Patch>& patches, int v, int slot, int position,
                                      int32_t mark) const {
  for (const auto [u, other] : network_.conflicts(owners_[slot], position)) {
    const Extent there{static_cast<int16_t>(other), static_cast<int16_t>(other + 1)};
    if (u == v) patches.push_back({there, 0, mark});
  }
}

void CostTables::add_difference_patches(std::vector<Patch>& patches, int v, int slot, int position,
                                        int sign) const {
  for (const Difference& difference : network_.differences(owners_[slot])) {
    if (difference.other != v) continue;
    const int32_t mark = difference.is_hard() ? sign * (free_limit_ + slot) : 0;
    network_.for_each_position(difference, owners_[slot], position, [&](int other) {
      const Extent there{static_cast<int16_t>(other), static_cast<int16_t>(other + 1)};
      patches.push_back({there, sign * model_.cost_of(difference), mark});
    });
  }
}

int64_t CostTables::cost_within(const Group& group, const int* positions) const {
  int64_t cost = 0;
  for (int i = 0; i < group.size(); ++i)
    for (int j = 0; j < i; ++j) {
      if (const auto* relation = model_.relation(group.members[i], group.members[j]))
        cost += model_.pair_cost(*relation, positions[i], positions[j]);
      const Color distance =
          std::abs(network_.channel(positions[i]) - network_.channel(positions[j]));
      for (const Difference& difference : network_.differences(group.members[i]))
        if (difference.other == group.members[j] && difference.holds(distance))
          cost += model_.cost_of(difference);
    }
  return cost;
}

// The tables hold each pair's cost at both its ends. A slot is within its own co-site separation,
// where costs are cancelled, so it adds nothing at its own position.
int64_t CostTables::total_cost() const {
  int64_t doubled = 0;
  for (size_t slot = 0; slot < plan_.size(); ++slot) {
    const int v = owners_[slot];
    doubled += int64_t{costs(v)[plan_[slot]]} + model_.own_cost(v, plan_[slot]);
    const Group* group = network_.group(v);
    if (!group || group->members[0] != v) continue;
    std::vector<int> positions;
    for (int member : group->members)
      positions.push_back(plan_[network_.problem().first_slot(member)]);
    doubled += 2 * cost_within(*group, positions.data());
  }
  return doubled / 2;
}

}  // namespace bmcp
