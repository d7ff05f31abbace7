// The part of NetworkRepair that builds its tables and lets the caller steer it between runs. The
// search itself is in network_repair.cpp.
#include <algorithm>
#include <map>
#include <stdexcept>

#include "heuristics/network_repair.hpp"

namespace bmcp {
namespace {

// The depth of a clash is measured in about this many steps at most. That is enough to let two
// channels slide apart, and it keeps the costs small however fine the channels are.
constexpr int kMaxDepth = 16;
constexpr size_t kMaxExtents = 50'000'000;  // these take 200 MB

}  // namespace

NetworkRepair::NetworkRepair(const Network& network, Charge charge, uint64_t seed)
    : Breakout(network.problem(),
               has_small_demands(network.problem()) ? kHighRestingWeight : kLowRestingWeight, seed),
      network_(network),
      charge_kind_(charge),
      stride_(network.width() + kLanes),
      open_end_(network.width()),
      costs_(static_cast<size_t>(problem_.size()) * stride_),
      open_(network.width(), true),
      positions_(problem_.num_slots(), kUnserved),
      charges_(problem_.size()),
      keepable_(problem_.size()),
      kept_(problem_.size()),
      current_(problem_.size()),
      is_in_charged_(problem_.size()) {
  const int longest = problem_.max_separation();
  while (longest >> shift_ > kMaxDepth) ++shift_;
  // After a shift a clash may have no depth at all, and it must still cost something.
  base_cost_ = static_cast<int>(kBaseCostShare * (longest >> shift_)) + (shift_ > 0);
  charge_step_ = base_cost_ + 1;
  // A gap counts for no more than the longest separation, so that coordinates fit in 32 bits.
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
    keepable_[v] = std::min(problem_.demand(v), free_of_charge);
    num_charged_ += keepable_[v];
    update_charged(v, 0);
    set_charge(v, resting_charge());
  }
  work_ = costs_.size() + 30 * ties_.size();
}

// Returns, for each position, the positions that are too close to it at this separation.
std::vector<Extent> NetworkRepair::list_extents(int separation) const {
  std::vector<Extent> extents(stride_);
  for (int p = 0; p < network_.width() && separation > 0; ++p) {
    const auto [first, end] = network_.near(p, separation);
    extents[p] = {static_cast<int16_t>(first), static_cast<int16_t>(end)};
  }
  return extents;
}

void NetworkRepair::add_ties() {
  // Adds a tie to u, and returns the most that it can add to one cost at a weight of 1.
  const auto add_tie = [&](int u, int separation) {
    if (!extents_.count(separation)) {
      if (extents_.size() * stride_ > kMaxExtents)
        throw std::overflow_error("too many separations");
      extents_[separation] = list_extents(separation);
    }
    const int depth = std::max(1, separation >> shift_);
    reaches_.push_back({extents_[separation].data(), int64_t{u} * stride_, depth, 0});
    ties_.push_back({u, 0, 0});
    return int64_t{problem_.demand(u)} * 2 * (base_cost_ + depth);
  };
  int64_t worst_cost = 1;
  for (int v = 0; v < problem_.size(); ++v) {
    std::map<int, int> separations;
    for (int rival : network_.rivals(v)) separations[rival] = 0;
    for (const auto [u, separation] : problem_.neighbors(v)) separations[u] = separation;
    int64_t cost = add_tie(v, problem_.cosite(v));
    // The members of a group need no ties, since each of its options keeps the rules among them.
    for (const auto [u, separation] : separations)
      if (!network_.group(v) || network_.group(v) != network_.group(u))
        cost += add_tie(u, separation);
    for (const Difference& difference : network_.differences(v))
      cost += int64_t{problem_.demand(difference.other)} * charge_step_ * difference.is_hard();
    first_tie_.push_back(static_cast<int>(ties_.size()));
    worst_cost = std::max(worst_cost, cost);
  }
  if (worst_cost >= kMaxCost) throw std::overflow_error("the costs would overflow");
  start_weights(static_cast<int>((kMaxCost - 1) / worst_cost));
  for (int v = 0; v < problem_.size(); ++v)
    for (int tie = first_tie_[v]; tie < first_tie_[v + 1]; ++tie)
      ties_[tie].reverse = find_tie(ties_[tie].vertex, v);
}

void NetworkRepair::set_open(const std::vector<uint8_t>& open) {
  if (open.size() != open_.size()) throw std::invalid_argument("each position needs an entry");
  open_end_ = 0;
  for (int p = 0; p < network_.width(); ++p) {
    if (open[p]) open_end_ = p + 1;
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
  const auto is_wanted_at = [&](int u, int p) { return wanted[problem_.first_slot(u)] == p; };
  for (int v : vertices) {
    const Group* group = network_.group(v);
    if (!group) continue;
    const std::vector<int>& members = group->members;
    bool is_option = false;
    for (int index = 0; !is_option && index < group->num_options(); ++index)
      is_option = std::equal(members.begin(), members.end(), group->option(index), is_wanted_at);
    if (is_option) continue;
    for (int u : members) wanted[problem_.first_slot(u)] = kUnserved;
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
  Breakout::protect(vertices, factor);
  for (int v = 0; v < problem_.size(); ++v) set_charge(v, resting_charge());
  is_protecting_ = !vertices.empty();
}

Plan NetworkRepair::plan() const {
  Plan result = positions_;
  for (int v = 0; v < problem_.size(); ++v)
    std::sort(result.begin() + problem_.first_slot(v), result.begin() + problem_.first_slot(v + 1),
              lower_with_unserved_last);
  return result;
}

}  // namespace bmcp
