// The Kempe chains of CostAnnealing. Where channels are alike, a cooled plan uses them in any
// order, and no single move leads from there to the order of the plan on air.
#include <algorithm>

#include "heuristics/cost_annealing.hpp"

namespace bmcp {

void CostAnnealing::exchange_towards_home(const Stop& stop) {
  const Problem& problem = network_.problem();
  const auto index_of = [&](Shift own) { return own.position * plan().size() + own.slot; };
  set_price(0);
  for (int before = -1; at_home_ > before && !homes_.empty();) {
    before = at_home_;
    std::vector<bool> is_tried(plan().size() * network_.width());
    for (int slot : leaders_) {
      const int v = tables_.owner(slot);
      if (network_.is_current(v, plan()[slot]) || stop.due()) continue;
      const auto first = plan().begin() + problem.first_slot(v), end = first + problem.demand(v);
      auto home = std::partition_point(homes_.begin(), homes_.end(),
                                       [&](Placement own) { return own.vertex < v; });
      while (home != homes_.end() && std::count(first, end, home->position)) ++home;
      if (home == homes_.end() || home->vertex != v) continue;
      if (is_tried[index_of({slot, home->position})]) continue;
      list_exchange(slot, home->position);
      for (Shift shift : step_) is_tried[index_of(shift)] = true;
      if (homecomings(step_) > 0) try_exchange();
    }
  }
  if (cost_ <= best_cost_) keep_as_best();
}

// Fills `step_`.
void CostAnnealing::list_exchange(int slot, int position) {
  const Problem& problem = network_.problem();
  const int here = plan()[slot];
  std::vector<bool> is_listed(plan().size());
  step_.clear();
  const auto take_slots_of = [&](int v) {
    for (int own = problem.first_slot(v); own < problem.first_slot(v + 1); ++own) {
      if (is_listed[own] || (plan()[own] != here && plan()[own] != position)) continue;
      is_listed[own] = true;
      step_.push_back({own, plan()[own] == here ? position : here});
    }
    work_ += 2 + problem.demand(v);
  };
  take_slots_of(tables_.owner(slot));
  for (size_t next = 0; next < step_.size(); ++next) {
    const int v = tables_.owner(step_[next].slot);
    for (int index = 0; index < model_.num_relations(v); ++index)
      take_slots_of(model_.relation_at(v, index).other);
    for (const Difference& difference : network_.differences(v)) take_slots_of(difference.other);
  }
}

// Makes the step, and takes it back if it breaks a rule or costs more.
void CostAnnealing::try_exchange() {
  std::vector<Shift> back;
  for (const auto [slot, position] : step_) {
    const int v = tables_.owner(slot);
    if (network_.group(v) || !network_.is_usable(v, position)) return;
    back.push_back({slot, plan()[slot]});
  }
  for (const auto [slot, position] : step_) move(slot, position);
  const auto is_free = [&](Shift own) {
    const int32_t blockage = tables_.blockages(tables_.owner(own.slot))[own.position];
    return blockage == 0 || tables_.only_blocker(blockage) == own.slot;
  };
  const int64_t cost = tables_.total_cost();
  work_ += 3 * static_cast<int64_t>(plan().size());
  if (cost <= cost_ && std::all_of(step_.begin(), step_.end(), is_free) && accepts(step_))
    cost_ = cost;
  else
    for (const auto [slot, position] : back) move(slot, position);
}

}  // namespace bmcp
