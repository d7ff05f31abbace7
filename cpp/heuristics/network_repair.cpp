#include "heuristics/network_repair.hpp"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <utility>

namespace bmcp {
namespace {

constexpr int kMinimaPerFading = 2000;
constexpr int kChargesPerMinimum = 16;  // with fewer, replanning drifts from the current plan
constexpr int kMaxDepth = 16;           // steps by which two channels can slide apart
constexpr size_t kMaxExtents = 50'000'000;

// Costs stay below half of this. It is added up to three times, to rule out a position that is
// unusable, closed, or the one being left.
constexpr int32_t kBan = 1 << 29, kMaxCost = kBan / 2, kMaxCharge = kBan / 8;

}  // namespace

NetworkRepair::NetworkRepair(const Network& network, Charge charge, uint64_t seed)
    : network_(network),
      problem_(network.problem()),
      charge_kind_(charge),
      stride_(network.width() + kLanes),
      // A tie with many channels at its ends needs more added weight before it makes a difference.
      resting_weight_(problem_.num_slots() <= int64_t{10} * problem_.size() ? 10 : 2),
      end_(network.width()),
      random_(seed),
      first_tie_{0},
      costs_(static_cast<size_t>(problem_.size()) * stride_),
      open_(network.width(), true),
      positions_(problem_.num_slots(), kUnserved),
      charges_(problem_.size()),
      keepable_(problem_.size()),
      kept_(problem_.size()),
      current_(problem_.size()),
      is_in_charged_(problem_.size()),
      trouble_(problem_.size()) {
  const int longest = problem_.max_separation();
  while (longest >> shift_ > kMaxDepth) ++shift_;
  base_cost_ = static_cast<int>(0.8 * (longest >> shift_)) + (shift_ > 0);
  charge_step_ = base_cost_ + 1;
  Color coordinate = 0;
  for (int p = 0; p < network.width(); ++p) {
    if (p > 0) coordinate += std::min<Color>(network.channel(p) - network.channel(p - 1), longest);
    coordinates_.push_back(static_cast<int32_t>(coordinate >> shift_));
  }
  coordinates_.resize(stride_);
  add_ties();

  for (int v = 0; v < problem_.size(); ++v) {
    for (int p = 0; p < network.width(); ++p) {
      costs(v)[p] = network.is_usable(v, p) ? 0 : kBan;
      if (charge == Charge::kRetuning && network.is_current(v, p)) current_[v].push_back(p);
    }
    const int free_of_charge =
        charge == Charge::kDropping ? problem_.demand(v) : static_cast<int>(current_[v].size());
    num_charged_ += keepable_[v] = std::min(problem_.demand(v), free_of_charge);
    update_charged(v, 0);
    set_charge(v, resting_weight_ * charge_step_);
    for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot) {
      slots_.push_back({v});
      unplaced_.push_back(slot);
    }
  }
  work_ = costs_.size() + 30 * ties_.size();
}

void NetworkRepair::add_ties() {
  std::map<int, const Extent*> by_separation;
  const auto add_tie = [&](int u, int separation) {
    const Extent*& extents = by_separation[separation];
    if (extents_.size() < by_separation.size()) {
      if (extents_.size() * stride_ > kMaxExtents)
        throw std::overflow_error("too many separations");
      auto& own = extents_.emplace_back(stride_);
      for (int p = 0; p < network_.width() && separation > 0; ++p) {
        const auto [first, end] = network_.near(p, separation);
        own[p] = {static_cast<int16_t>(first), static_cast<int16_t>(end)};
      }
      extents = own.data();
    }
    reaches_.push_back({extents, int64_t{u} * stride_, std::max(1, separation >> shift_), 0});
    ties_.push_back({u, 0, 0});
    return int64_t{problem_.demand(u)} * 2 * (base_cost_ + reaches_.back().depth);
  };
  int64_t worst_cost = 1;  // even with every nearby channel on one spot
  for (int v = 0; v < problem_.size(); ++v) {
    std::map<int, int> separations;
    for (int rival : network_.rivals(v)) separations[rival] = 0;
    for (const auto [u, separation] : problem_.neighbors(v)) separations[u] = separation;
    int64_t cost = add_tie(v, problem_.cosite(v));
    // The options of a group keep the rules within it.
    for (const auto [u, separation] : separations)
      if (!network_.group(v) || network_.group(v) != network_.group(u))
        cost += add_tie(u, separation);
    first_tie_.push_back(static_cast<int>(ties_.size()));
    worst_cost = std::max(worst_cost, cost);
  }
  if (worst_cost >= kMaxCost) throw std::overflow_error("the costs would overflow");
  max_weight_ = static_cast<int>((kMaxCost - 1) / worst_cost);
  resting_weight_ = std::min(resting_weight_, max_weight_);
  for (int v = 0; v < problem_.size(); ++v)
    for (int tie = first_tie_[v]; tie < first_tie_[v + 1]; ++tie) {
      ties_[tie].reverse = find_tie(ties_[tie].vertex, v);
      reaches_[tie].weight = ties_[tie].resting_weight = resting_weight_;
    }
}

// -1 if there is none, as within a group.
int NetworkRepair::find_tie(int v, int u) const {
  if (u == v) return first_tie_[v];
  const Tie *end = ties_.data() + first_tie_[v + 1],
            *found = std::partition_point(ties_.data() + first_tie_[v] + 1, end,
                                          [u](const Tie& tie) { return tie.vertex < u; });
  return found < end && found->vertex == u ? static_cast<int>(found - ties_.data()) : -1;
}

// What the kernel adds for two positions that are too close.
int32_t NetworkRepair::clash_cost(int tie, int position, int other) const {
  const int depth = reaches_[tie].depth - std::abs(coordinates_[position] - coordinates_[other]);
  return reaches_[tie].weight * (base_cost_ + std::max(depth, 0));
}

// How much the table understates the cost of a position, to favour a current one.
int32_t NetworkRepair::bonus(int v, int position) const {
  return charge_kind_ == Charge::kRetuning && network_.is_current(v, position) ? charges_[v] : 0;
}

void NetworkRepair::spread(int v, int position, int first_tie, int end_tie, int32_t factor) {
  kernels_.add_band_costs(costs_.data(), coordinates_.data(), &reaches_[first_tie],
                          end_tie - first_tie, position, base_cost_, factor);
  work_ += 6 + 7 * (end_tie - first_tie);
  int tie = first_tie + (first_tie == first_tie_[v]);  // conflicts and ties both go by vertex
  for (const auto [u, other] : network_.conflicts(v, position)) {
    while (tie < end_tie && ties_[tie].vertex < u) ++tie;
    const int own = u == v ? first_tie : tie;
    if (own < end_tie && ties_[own].vertex == u)
      costs(u)[other] += factor * reaches_[own].weight * charge_step_;
    work_ += 4;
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

// The cost at this position says when all its clashes have been found.
void NetworkRepair::note_clashes(int slot, int position) {
  const int v = slots_[slot].vertex;
  int32_t unexplained = costs(v)[position] + bonus(v, position);
  const auto note = [&](int tie, int first, int end, bool is_conflict) {
    const int u = ties_[tie].vertex;
    for (int other = problem_.first_slot(u); other < problem_.first_slot(u + 1); ++other) {
      const int there = positions_[other];
      if (there < first || there >= end) continue;
      clashes_.push_back({slot, other, tie, slots_[slot].version, slots_[other].version});
      unexplained -=
          is_conflict ? reaches_[tie].weight * charge_step_ : clash_cost(tie, position, there);
    }
    work_ += 3 + problem_.demand(u);
  };
  for (const auto [u, other] : network_.conflicts(v, position))
    if (const int tie = unexplained > 0 ? find_tie(v, u) : -1; tie >= 0)
      note(tie, other, other + 1, true);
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

// Moves the slot to its cheapest other place unless that costs more. True if it costs less. A new
// slot takes its cheapest place, and stays unplaced if it has none.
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
  int best = end_ ? kernels_.cheapest(row, end_, random_.below(end_)) : kUnserved;
  int32_t best_cost = end_ ? row[best] : kBan;
  if (position != kUnserved) {
    row[position] -= kBan;
    spread(v, position, loop, loop + 1, 1);
  }
  work_ += 50 + end_ / 5;
  const bool can_drop = may_drop(v) && (is_new || position != kUnserved);
  if (can_drop && (is_protecting_ ? best_cost >= kMaxCost && is_new : charges_[v] < best_cost))
    best = kUnserved, best_cost = charges_[v];
  if (best_cost > cost) return false;
  lift(slot);
  place(slot, best);
  return best_cost < cost;
}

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
    cost += own, clashing += own + bonus(v, position);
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
    if (sum < best_cost && !is_here) best = option, best_cost = sum;
  }
  spread_loops(1);
  work_ += 50 + 2 * group.options.size();
  const bool can_drop = may_drop(group.members[0]) && (is_new || is_placed);
  if (can_drop && (is_protecting_ ? best_cost >= kMaxCost && is_new : dropped_cost < best_cost))
    best = nullptr, best_cost = std::min<int64_t>(dropped_cost, kMaxCost - 1);
  if (best_cost > cost) return false;
  for (int i = 0; i < group.size(); ++i) lift(slot_of(i));
  for (int i = 0; i < group.size() && best; ++i) place(slot_of(i), best[i]);
  return best_cost < cost;
}

void NetworkRepair::drop_outdated_clashes() {
  const auto is_outdated = [&](const Clash& clash) {
    return slots_[clash.first].version != clash.first_version ||
           slots_[clash.second].version != clash.second_version;
  };
  clashes_.erase(std::remove_if(clashes_.begin(), clashes_.end(), is_outdated), clashes_.end());
}

void NetworkRepair::sweep(int max_charged, const Stop& stop) {
  movers_.clear();
  const auto list = [&](int slot) {
    if (const Group* group = network_.group(slots_[slot].vertex))
      slot = problem_.first_slot(group->members[0]);
    if (std::exchange(slots_[slot].listed, true)) return;
    movers_.push_back(slot);
    std::swap(movers_.back(), movers_[random_.below(static_cast<int>(movers_.size()))]);
  };
  for (const Clash& clash : clashes_) list(clash.first), list(clash.second);
  if (num_charged_ > max_charged) {
    size_t still_charged = 0;
    for (int v : charged_vertices_)
      if ((is_in_charged_[v] = kept_[v] < keepable_[v])) charged_vertices_[still_charged++] = v;
    charged_vertices_.resize(still_charged);
    for (int v : charged_vertices_)
      for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot, work_ += 2)
        if (is_charged(slot)) list(slot);
  }
  for (int slot : movers_) slots_[slot].listed = false;
  bool gained = false;
  for (int slot : movers_) {
    gained |= improve(slot, false);
    poll(stop);
  }
  drop_outdated_clashes();
  work_ += 20 + 20 * movers_.size();
  if (!gained) raise_weights(num_charged_ > max_charged);
}

void NetworkRepair::set_weight(int tie, int weight) {
  const int change = weight - reaches_[tie].weight, reverse = ties_[tie].reverse;
  if (change == 0) return;
  for (int side : {tie, reverse}) {
    const int source = ties_[ties_[side].reverse].vertex;
    reaches_[side].weight = change;
    for (int slot = problem_.first_slot(source); slot < problem_.first_slot(source + 1); ++slot)
      if (positions_[slot] != kUnserved) spread(source, positions_[slot], side, side + 1, 1);
    reaches_[side].weight = weight;
    if (reverse == tie) break;
  }
}

void NetworkRepair::set_charge(int v, int charge) {
  charge = std::min(charge, kMaxCharge);
  for (int position : current_[v]) costs(v)[position] -= charge - charges_[v];
  charges_[v] = charge;
}

void NetworkRepair::raise_weights(bool is_over_budget) {
  for (const Clash& clash : clashes_) {
    const int tie = clash.tie, weight = reaches_[tie].weight;
    ++trouble_[slots_[clash.first].vertex];
    ++trouble_[slots_[clash.second].vertex];
    if (weight == max_weight_) continue;
    if (weight == ties_[tie].resting_weight) raised_ties_.push_back(tie);
    set_weight(tie, weight + 1);
  }
  // A sample: most of the charged slots may well be so in the best plan too.
  for (int i = 0; i < kChargesPerMinimum && is_over_budget && !charged_vertices_.empty(); ++i) {
    const int v = charged_vertices_[random_.below(static_cast<int>(charged_vertices_.size()))];
    set_charge(v, charges_[v] + charge_step_);
    ++trouble_[v];
  }
  if (++num_minima_ % kMinimaPerFading == 0) fade_weights();
}

void NetworkRepair::fade_weights() {
  size_t kept = 0;
  for (int tie : raised_ties_) {
    const int excess = (reaches_[tie].weight - ties_[tie].resting_weight) / 2;
    set_weight(tie, ties_[tie].resting_weight + excess);
    if (excess > 0) raised_ties_[kept++] = tie;
  }
  raised_ties_.resize(kept);
  if (charge_kind_ == Charge::kNothing) return;
  for (int v = 0; v < problem_.size(); ++v)
    set_charge(v, (charges_[v] + resting_weight_ * charge_step_) / 2);
  work_ += problem_.num_slots();
}

void NetworkRepair::set_open(const std::vector<uint8_t>& open) {
  if (open.size() != open_.size()) throw std::invalid_argument("each position needs an entry");
  end_ = 0;
  for (int p = 0; p < network_.width(); ++p) {
    if (open[p]) end_ = p + 1;
    if (!open[p] == !open_[p]) continue;
    for (int v = 0; v < problem_.size(); ++v) costs(v)[p] += open[p] ? -kBan : kBan;
    work_ += 3 * problem_.size();
  }
  open_ = open;
  for (int slot = 0; slot < problem_.num_slots(); ++slot) {
    if (positions_[slot] == kUnserved || open[positions_[slot]]) continue;
    const Group* group = network_.group(slots_[slot].vertex);
    for (int i = 0; group && i < group->size(); ++i) lift(problem_.first_slot(group->members[i]));
    lift(slot);
    unplaced_.push_back(slot);
  }
  work_ += problem_.num_slots();
}

void NetworkRepair::assign(const std::vector<int>& vertices, const Plan& positions) {
  problem_.require_vertices(vertices);
  Plan wanted = positions_;
  std::vector<uint8_t> is_given(wanted.size());
  size_t next = 0;
  for (int v : vertices)
    for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot) {
      const int position = positions.at(next++);
      const bool is_fine = position >= 0 && position < network_.width() && open_[position] &&
                           network_.is_usable(v, position);
      wanted[slot] = is_fine ? position : kUnserved;
      is_given[slot] = is_fine || (position == kUnserved && may_drop(v));
    }
  // A group is placed as one of its options, or not at all.
  for (int v : vertices) {
    const Group* group = network_.group(v);
    bool is_option = !group;
    for (int index = 0; !is_option && index < group->num_options(); ++index)
      is_option = std::equal(group->members.begin(), group->members.end(), group->option(index),
                             [&](int u, int p) { return wanted[problem_.first_slot(u)] == p; });
    for (int i = 0; !is_option && i < group->size(); ++i)
      wanted[problem_.first_slot(group->members[i])] = kUnserved;
  }
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (positions_[slot] != wanted[slot]) lift(slot);
  unplaced_.clear();
  for (int slot = 0; slot < problem_.num_slots(); ++slot) {
    if (positions_[slot] != wanted[slot]) place(slot, wanted[slot]);
    const bool is_dropped = is_given[slot] && may_drop(slots_[slot].vertex);
    if (positions_[slot] == kUnserved && !is_dropped) unplaced_.push_back(slot);
  }
  work_ += 5 * problem_.num_slots();
}

void NetworkRepair::protect(const std::vector<int>& vertices, int factor) {
  problem_.require_vertices(vertices);
  std::vector<bool> inside(problem_.size());
  for (int v : vertices) inside[v] = true;
  for (int v = 0; v < problem_.size(); ++v) {
    for (int tie = first_tie_[v]; tie < first_tie_[v + 1]; ++tie) {
      const int64_t times = inside[v] && inside[ties_[tie].vertex] ? std::max(factor, 1) : 1;
      ties_[tie].resting_weight =
          static_cast<int>(std::min<int64_t>(resting_weight_ * times, max_weight_));
      set_weight(tie, ties_[tie].resting_weight);
    }
    set_charge(v, resting_weight_ * charge_step_);
  }
  is_protecting_ = !vertices.empty();
  raised_ties_.clear();
  std::fill(trouble_.begin(), trouble_.end(), 0);
  work_ += 5 * ties_.size();
}

// False if some slot has no open position at all.
bool NetworkRepair::place_unplaced(const Stop& stop) {
  std::vector<int> stuck;
  while (!unplaced_.empty()) {
    poll(stop);
    std::swap(unplaced_[random_.below(static_cast<int>(unplaced_.size()))], unplaced_.back());
    const int slot = unplaced_.back();
    unplaced_.pop_back();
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

void NetworkRepair::poll(const Stop& stop) {
  if (work_ < next_poll_) return;
  next_poll_ = work_ + 200'000;
  stop.throw_if_due();
}

Plan NetworkRepair::plan() const {
  Plan result = positions_;
  for (int v = 0; v < problem_.size(); ++v)
    std::sort(result.begin() + problem_.first_slot(v), result.begin() + problem_.first_slot(v + 1),
              [](unsigned a, unsigned b) { return a < b; });  // the unserved last
  return result;
}

}  // namespace bmcp
