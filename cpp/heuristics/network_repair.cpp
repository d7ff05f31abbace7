// The search of NetworkRepair. Its tables are built in network_repair_setup.cpp.
#include "heuristics/network_repair.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace bmcp {

// Returns the tie from v to u, or -1 if there is none, as within a group.
int NetworkRepair::find_tie(int v, int u) const {
  if (u == v) return first_tie_[v];
  const Tie* begin = ties_.data() + first_tie_[v] + 1;
  const Tie* end = ties_.data() + first_tie_[v + 1];
  const Tie* found =
      std::partition_point(begin, end, [u](const Tie& tie) { return tie.vertex < u; });
  return found < end && found->vertex == u ? static_cast<int>(found - ties_.data()) : -1;
}

// Returns what the kernel adds for two positions that are too close.
int32_t NetworkRepair::clash_cost(int tie, int position, int other) const {
  const int depth = reaches_[tie].depth - std::abs(coordinates_[position] - coordinates_[other]);
  return reaches_[tie].weight * (base_cost_ + std::max(depth, 0));
}

// Returns how much the table understates the cost of a position, to favour a current one.
int32_t NetworkRepair::bonus(int v, int position) const {
  return charge_kind_ == Charge::kRetuning && network_.is_current(v, position) ? charges_[v] : 0;
}

// Adds `factor` times the costs that v on this position causes along the ties [first_tie, end_tie).
void NetworkRepair::spread(int v, int position, int first_tie, int end_tie, int32_t factor) {
  kernels_.add_band_costs(costs_.data(), coordinates_.data(), &reaches_[first_tie],
                          end_tie - first_tie, position, base_cost_, factor);
  work_ += 6 + 7 * (end_tie - first_tie);
  // Conflicts and ties are both sorted by vertex, apart from the loop, so one pass pairs them up.
  const bool starts_with_loop = first_tie == first_tie_[v];
  int tie = first_tie + starts_with_loop;
  for (const auto [u, other] : network_.conflicts(v, position)) {
    while (tie < end_tie && ties_[tie].vertex < u) ++tie;
    const int own = u == v ? first_tie : tie;
    if (own < end_tie && ties_[own].vertex == u)
      costs(u)[other] += factor * reaches_[own].weight * charge_step_;
    work_ += 4;
  }
  for (const Difference& difference : network_.differences(v)) {
    const int own = difference.is_hard() ? find_tie(v, difference.other) : -1;
    if (own < first_tie || own >= end_tie) continue;
    int32_t* row = costs(difference.other);
    const int32_t cost = factor * reaches_[own].weight * charge_step_;
    network_.for_each_position(difference, v, position, [&](int other) {
      row[other] += cost;
      work_ += 2;
    });
  }
}

void NetworkRepair::update_charged(int v, int kept_change) {
  num_charged_ -= std::max(0, keepable_[v] - kept_[v]);
  kept_[v] += kept_change;
  num_charged_ += std::max(0, keepable_[v] - kept_[v]);
  if (kept_[v] < keepable_[v] && !std::exchange(is_in_charged_[v], true))
    charged_vertices_.push_back(v);
}

void NetworkRepair::lift(int slot) {
  const int v = slots_[slot].vertex, position = std::exchange(positions_[slot], kUnserved);
  if (position == kUnserved) return;
  spread(v, position, first_tie_[v], first_tie_[v + 1], -1);
  ++slots_[slot].version;
  if (charge_kind_ == Charge::kDropping || bonus(v, position)) update_charged(v, -1);
}

void NetworkRepair::place(int slot, int position) {
  if (position == kUnserved) return;
  const int v = slots_[slot].vertex;
  note_clashes(slot, position);
  positions_[slot] = position;
  spread(v, position, first_tie_[v], first_tie_[v + 1], 1);
  if (charge_kind_ == Charge::kDropping || bonus(v, position)) update_charged(v, 1);
}

// Lists the clashes that the slot is about to have. The search for them ends as soon as they
// explain the whole cost of the position.
void NetworkRepair::note_clashes(int slot, int position) {
  const int v = slots_[slot].vertex;
  int32_t unexplained = costs(v)[position] + bonus(v, position);
  const auto note = [&](int tie, int first, int end, bool is_conflict) {
    const int u = ties_[tie].vertex;
    for (int other = problem_.first_slot(u); other < problem_.first_slot(u + 1); ++other) {
      const int there = positions_[other];
      if (there < first || there >= end) continue;
      note_clash(slot, other, tie);
      unexplained -=
          is_conflict ? reaches_[tie].weight * charge_step_ : clash_cost(tie, position, there);
    }
    work_ += 3 + problem_.demand(u);
  };
  for (const auto [u, other] : network_.conflicts(v, position))
    if (const int tie = unexplained > 0 ? find_tie(v, u) : -1; tie >= 0)
      note(tie, other, other + 1, true);
  for (const Difference& difference : network_.differences(v))
    if (const int tie =
            unexplained > 0 && difference.is_hard() ? find_tie(v, difference.other) : -1;
        tie >= 0)
      network_.for_each_position(difference, v, position,
                                 [&](int other) { note(tie, other, other + 1, true); });
  for (int tie = first_tie_[v]; unexplained > 0 && tie < first_tie_[v + 1]; ++tie)
    note(tie, reaches_[tie].extents[position].first, reaches_[tie].extents[position].end, false);
}

bool NetworkRepair::may_drop(int v) const {
  return charge_kind_ == Charge::kDropping && !network_.is_required(v);
}

bool NetworkRepair::is_charged(int slot) const {
  const int v = slots_[slot].vertex, position = positions_[slot];
  if (kept_[v] >= keepable_[v]) return false;
  return position == kUnserved ||
         (charge_kind_ == Charge::kRetuning && !network_.is_current(v, position));
}

// Decides between leaving a slot unserved at this charge and giving it its best position.
bool NetworkRepair::prefers_dropping(int64_t charge, int64_t best_cost, bool is_new) const {
  if (is_protecting_) return is_new && best_cost >= kMaxCost;
  return charge < best_cost;
}

// Moves the slot to its cheapest other position unless that costs more, and returns true if it
// costs less. A new slot takes its cheapest position, and stays unplaced if it has none.
bool NetworkRepair::improve(int slot, bool is_new) {
  const int v = slots_[slot].vertex, position = positions_[slot], loop = first_tie_[v];
  if (const Group* group = network_.group(v)) return improve_group(*group, is_new);
  int32_t* row = costs(v);
  int32_t cost = is_new ? kMaxCost : charges_[v];
  if (position != kUnserved) {
    cost = row[position] - clash_cost(loop, position, position);
    if (cost + bonus(v, position) == 0 && !is_charged(slot)) return false;
    spread(v, position, loop, loop + 1, -1);
    row[position] += kBan;
  }
  int best = open_end_ ? kernels_.cheapest(row, open_end_, random_.below(open_end_)) : kUnserved;
  int32_t best_cost = open_end_ ? row[best] : kBan;
  if (position != kUnserved) {
    row[position] -= kBan;
    spread(v, position, loop, loop + 1, 1);
  }
  work_ += 50 + open_end_ / 5;
  const bool can_drop = may_drop(v) && (is_new || position != kUnserved);
  if (can_drop && prefers_dropping(charges_[v], best_cost, is_new)) {
    best = kUnserved;
    best_cost = charges_[v];
  }
  if (best_cost > cost) return false;
  lift(slot);
  place(slot, best);
  return best_cost < cost;
}

// Does the same for a duplex group, which moves to the cheapest of its other options.
bool NetworkRepair::improve_group(const Group& group, bool is_new) {
  const auto slot_of = [&](int i) { return problem_.first_slot(group.members[i]); };
  const bool is_placed = positions_[slot_of(0)] != kUnserved;
  if (is_new && is_placed) return true;
  int64_t cost = 0, dropped_cost = 0, clashing = 0;
  bool has_charge = false;
  for (int i = 0; i < group.size(); ++i) {
    const int v = group.members[i], position = positions_[slot_of(i)], loop = first_tie_[v];
    dropped_cost += charges_[v];
    has_charge |= is_charged(slot_of(i));
    if (!is_placed) continue;
    const int32_t own = costs(v)[position] - clash_cost(loop, position, position);
    cost += own;
    clashing += own + bonus(v, position);
  }
  if (is_placed && !clashing && !has_charge) return false;
  if (!is_placed) cost = is_new ? kMaxCost : dropped_cost;

  const auto spread_loops = [&](int32_t factor) {
    for (int i = 0; i < group.size() && is_placed; ++i) {
      const int v = group.members[i];
      spread(v, positions_[slot_of(i)], first_tie_[v], first_tie_[v] + 1, factor);
    }
  };
  spread_loops(-1);
  const int count = group.num_options();
  const int* best = nullptr;
  int64_t best_cost = kBan;
  for (int step = 0, index = count ? random_.below(count) : 0; step < count; ++step) {
    const int* option = group.option(index);
    index = index + 1 < count ? index + 1 : 0;
    int64_t sum = 0;
    bool is_here = true;
    for (int i = 0; i < group.size(); ++i) {
      sum += costs(group.members[i])[option[i]];
      is_here &= option[i] == positions_[slot_of(i)];
    }
    if (sum < best_cost && !is_here) {
      best = option;
      best_cost = sum;
    }
  }
  spread_loops(1);
  work_ += 50 + 2 * group.options.size();
  const bool can_drop = may_drop(group.members[0]) && (is_new || is_placed);
  if (can_drop && prefers_dropping(dropped_cost, best_cost, is_new)) {
    best = nullptr;
    best_cost = std::min<int64_t>(dropped_cost, kMaxCost - 1);
  }
  if (best_cost > cost) return false;
  for (int i = 0; i < group.size(); ++i) lift(slot_of(i));
  for (int i = 0; i < group.size() && best; ++i) place(slot_of(i), best[i]);
  return best_cost < cost;
}

// Lists the slots that clash, and if asked, those that are charged. A group's first member stands
// for all of it.
void NetworkRepair::list_movers(bool with_charged) {
  clear_movers();
  const auto list = [&](int slot) {
    const Group* group = network_.group(slots_[slot].vertex);
    add_mover(group ? problem_.first_slot(group->members[0]) : slot);
  };
  for (const Clash& clash : clashes_) {
    list(clash.first);
    list(clash.second);
  }
  if (!with_charged) return;
  size_t still_charged = 0;
  for (int v : charged_vertices_) {
    is_in_charged_[v] = kept_[v] < keepable_[v];
    if (is_in_charged_[v]) charged_vertices_[still_charged++] = v;
  }
  charged_vertices_.resize(still_charged);
  for (int v : charged_vertices_) {
    for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot)
      if (is_charged(slot)) list(slot);
    work_ += int64_t{2} * problem_.demand(v);
  }
}

// Tries to improve each mover once. If none gains, the search is at a local minimum.
void NetworkRepair::sweep(int max_charged, const Stop& stop) {
  list_movers(num_charged_ > max_charged);
  bool gained = false;
  for (int slot : movers_) {
    gained |= improve(slot, false);
    poll(stop);
  }
  drop_outdated_clashes();
  work_ += 20 + 20 * movers_.size();
  if (!gained) leave_minimum(num_charged_ > max_charged);
}

void NetworkRepair::set_charge(int v, int charge) {
  charge = std::min(charge, kMaxCharge);
  for (int position : current_[v]) costs(v)[position] -= charge - charges_[v];
  charges_[v] = charge;
}

// Raises the weights and the charges, and now and then lets both fade.
void NetworkRepair::leave_minimum(bool has_too_many_charged) {
  raise_weights();
  // Only a sample of the charges rises, since most charged slots may well be so in the best plan
  // too. With a smaller sample, replanning drifts from the current plan.
  constexpr int kChargesPerMinimum = 16;
  if (has_too_many_charged && !charged_vertices_.empty())
    for (int i = 0; i < kChargesPerMinimum; ++i) {
      const int v = charged_vertices_[random_.below(static_cast<int>(charged_vertices_.size()))];
      set_charge(v, charges_[v] + charge_step_);
      ++trouble_[v];
    }
  if (num_minima_ % kMinimaPerFading != 0) return;
  fade_weights();
  if (charge_kind_ == Charge::kNothing) return;
  for (int v = 0; v < problem_.size(); ++v) set_charge(v, (charges_[v] + resting_charge()) / 2);
  work_ += problem_.num_slots();
}

// Returns false if some slot has no open position at all. Its vertex then gets much trouble.
bool NetworkRepair::place_unplaced(const Stop& stop) {
  std::vector<int> stuck;
  while (!unplaced_.empty()) {
    poll(stop);
    const int slot = pop_random_unplaced();
    if (positions_[slot] != kUnserved || improve(slot, true)) continue;
    stuck.push_back(slot);
    trouble_[slots_[slot].vertex] += kMinimaPerFading;
  }
  unplaced_ = std::move(stuck);
  return unplaced_.empty();
}

bool NetworkRepair::run(int max_charged, int64_t budget, const Stop& stop) {
  const int64_t limit = work_ + budget;
  if (!place_unplaced(stop)) {
    work_ = std::max(work_, limit);  // more work would not help
    return false;
  }
  drop_outdated_clashes();
  const auto is_solved = [&] { return clashes_.empty() && num_charged_ <= max_charged; };
  while (!is_solved() && work_ < limit) sweep(max_charged, stop);
  return is_solved();
}

}  // namespace bmcp
