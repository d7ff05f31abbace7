#include "heuristics/carrier_search.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int32_t kBanned = ProductTables::kBanned;
constexpr int32_t kAvoided = 1000;  // above any count of rules that is worth a step
// One eviction often clears several products, but a carrier that is too near must go by itself.
// Counting it as 1 gave up to a tenth fewer carriers, and more than 4 gave no more.
constexpr int32_t kWeightOfBlock = 4;
constexpr int kStepsPerPoll = 16;
constexpr int kRareSteps = 8;  // one step in so many serves an aim that earns less than the first

std::vector<int> owners_of(const Problem& problem, const std::vector<Placement>& fixed) {
  std::vector<int> owners;
  for (int v = 0; v < problem.size(); ++v) owners.insert(owners.end(), problem.demand(v), v);
  for (const Placement& own : fixed) {
    problem.require_vertices({own.vertex});
    owners.push_back(own.vertex);
  }
  return owners;
}

}  // namespace

CarrierSearch::CarrierSearch(const Network& network, const std::vector<Mix>& mixes,
                             const std::vector<Placement>& fixed, std::vector<int64_t> earnings,
                             int64_t for_keeping, CarrierLimits limits, uint64_t seed)
    : network_(network),
      problem_(network.problem()),
      owners_(owners_of(problem_, fixed)),
      tables_(network, mixes, owners_),
      earnings_(std::move(earnings)),
      for_keeping_(for_keeping),
      limits_(limits),
      random_(seed),
      current_of_(problem_.size()),
      plan_(problem_.num_slots(), kUnserved),
      best_plan_(plan_),
      placed_at_(plan_.size()),
      left_(std::max(limits.memory, 1)),
      counts_(tables_.stride()) {
  if (earnings_.size() != current_of_.size()) throw std::invalid_argument("earnings by cell");
  int carrier = problem_.num_slots();
  for (const Placement& own : fixed) {
    if (own.position < 0 || own.position >= network.width()) throw std::invalid_argument("fixed");
    tables_.add(carrier++, own.position);
  }
  tables_.freeze();

  std::vector<int> choice;
  for (int v = 0; v < problem_.size(); ++v) {
    std::vector<int32_t> list(tables_.stride(), kBanned);
    for (int position = 0; position < network.width(); ++position) {
      if (network.is_usable(v, position)) list[position] = 0;
      if (network.is_current(v, position)) current_of_[v].push_back(position);
    }
    choice.push_back(static_cast<int>(std::count(list.begin(), list.end(), 0)));
    list_of_.push_back(distinct_lists_.emplace(std::move(list), v).first->first.data());
    work_ += 2 * network.width();
  }
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (leader_of(slot) == slot && earnings_[owners_[slot]]) leaders_.push_back(slot);
  for (int end = static_cast<int>(leaders_.size()); end > 1; --end)
    std::swap(leaders_[end - 1], leaders_[random_.below(end)]);
  const auto rank = [&](int slot) {
    return std::pair(-earnings_[owners_[slot]], choice[owners_[slot]]);
  };
  std::stable_sort(leaders_.begin(), leaders_.end(),
                   [&](int a, int b) { return rank(a) < rank(b); });
  clear(network.width());
}

int CarrierSearch::leader_of(int slot) const {
  const Group* group = network_.group(owners_[slot]);
  return group ? problem_.first_slot(group->members[0]) : slot;
}

int64_t CarrierSearch::worth_at(int slot, int position) const {
  return earnings_[owners_[slot]] + for_keeping_ * network_.is_current(owners_[slot], position);
}

// Returns a current position that its cell has given up, if the slot could gain by taking it.
int CarrierSearch::current_position(int slot) const {
  const int v = owners_[slot];
  if (!for_keeping_ || (plan_[slot] != kUnserved && network_.is_current(v, plan_[slot]))) return -1;
  const auto first = plan_.begin() + problem_.first_slot(v), end = first + problem_.demand(v);
  const std::vector<int>& current = current_of_[v];
  for (size_t turn = 0; turn < current.size(); ++turn)
    if (const int at = current[(turn + steps_) % current.size()]; std::find(first, end, at) == end)
      return at;
  return -1;
}

void CarrierSearch::put(int slot, int position) {
  tables_.add(slot, plan_[slot] = position);
  worth_ += worth_at(slot, position);
}

void CarrierSearch::lift(int slot) {
  if (plan_[slot] == kUnserved) return;
  tables_.remove(slot);
  worth_ -= worth_at(slot, std::exchange(plan_[slot], kUnserved));
}

void CarrierSearch::lift_group(int slot) {
  lift(slot);
  if (const Group* group = network_.group(owners_[slot]))
    for (int member : group->members) lift(problem_.first_slot(member));
}

void CarrierSearch::clear(int width) {
  if (width < 1 || width > network_.width()) throw std::invalid_argument("unusable width");
  for (int slot = 0; slot < problem_.num_slots(); ++slot) lift(slot);
  is_hopeless_.assign(plan_.size(), false);
  width_ = width;
}

void CarrierSearch::start_from(const Plan& plan, int width, const Stop& stop) {
  network_.require_plan(plan);
  clear(width);
  for (int slot : leaders_) {
    std::vector<int> positions{plan[slot]};
    if (const Group* group = network_.group(owners_[slot]))
      for (int i = 1; i < group->size(); ++i)
        positions.push_back(plan[problem_.first_slot(group->members[i])]);
    if (!stop.due()) place(slot, positions, false);
  }
  fill(stop);
}

void CarrierSearch::start_on(const std::vector<int>& marks, int width, const Stop& stop) {
  clear(width);
  for (int mark : marks)
    for (int slot : leaders_)
      if (plan_[slot] == kUnserved && (stop.due() || place(slot, {mark}, false))) break;
  fill(stop);
}

void CarrierSearch::fill(const Stop& stop) {
  for (int slot : leaders_)
    if (plan_[slot] == kUnserved && !stop.due()) place(slot, {current_position(slot)}, false);
  for (int slot : leaders_)
    if (plan_[slot] == kUnserved && !is_hopeless_[slot] && !stop.due())
      place(slot, cheapest_positions(slot, true), false);
  keep_as_best();
}

void CarrierSearch::keep_as_best() {
  best_plan_ = plan_;
  best_worth_ = worth_;
  best_at_ = steps_;
}

void CarrierSearch::return_to_best() {
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (plan_[slot] != best_plan_[slot]) lift(slot);
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (plan_[slot] != best_plan_[slot]) put(slot, best_plan_[slot]);
  best_at_ = steps_;
}

Plan CarrierSearch::best_plan() const {
  Plan plan = best_plan_;
  for (int v = 0; v < problem_.size(); ++v) {
    const auto first = plan.begin() + problem_.first_slot(v);
    std::sort(first, first + problem_.demand(v), lower_with_unserved_last);
  }
  return plan;
}

bool CarrierSearch::run(int64_t budget, const Stop& stop) {
  const int64_t end = work() + budget;
  while (work() < end && (++steps_ % kStepsPerPoll || !stop.due())) {
    if (!step()) return false;
    if (worth_ > best_worth_)
      fill(stop);
    else if (worth_ == best_worth_)
      keep_as_best();
    else if (steps_ - best_at_ > limits_.patience)
      return_to_best();
  }
  return true;
}

// Draws among the slots that have the most to gain, and now and then among all that can gain.
int CarrierSearch::choose_slot() {
  const bool is_any = random_.below(kRareSteps) == 0;
  int chosen = -1, seen = 0;
  int64_t most = 1;
  for (int slot : leaders_) {
    int64_t gain = plan_[slot] != kUnserved ? 0 : is_hopeless_[slot] ? 0 : earnings_[owners_[slot]];
    if (!gain && current_position(slot) >= 0) gain = for_keeping_;
    if (gain > most && !is_any) most = gain, seen = 0;
    if (gain >= most && random_.below(++seen) == 0) chosen = slot;
  }
  work_ += 50 + 2 * static_cast<int64_t>(leaders_.size());
  return chosen;
}

bool CarrierSearch::step() {
  const int slot = choose_slot();
  if (slot < 0) return false;
  std::vector<int> positions{current_position(slot)};
  if (plan_[slot] != kUnserved) {
    lift_group(slot);
    if (network_.group(owners_[slot]) || !place(slot, positions, true))
      place(slot, cheapest_positions(slot, false), true);
  } else if (!place(slot, positions, false)) {
    place(slot, cheapest_positions(slot, false), true);
  }
  return true;
}

template <typename Visit>
void CarrierSearch::for_each_block(int cell, Visit visit) {
  const auto for_each_slot = [&](int v, auto visit_slot) {
    for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot)
      if (plan_[slot] != kUnserved) visit_slot(slot, plan_[slot]);
    work_ += 2 + 2 * problem_.demand(v);
  };
  const auto just = [](int at) {
    return Extent{static_cast<int16_t>(at), static_cast<int16_t>(at + 1)};
  };
  const auto block_near = [&](int v, int separation) {
    const Color reach = tables_.reach_of(separation);
    for_each_slot(v, [&](int slot, int position) { visit(tables_.near(position, reach), slot); });
  };
  const auto block_conflicts = [&](int v) {
    for_each_slot(v, [&](int slot, int position) {
      for (const Placement& other : network_.conflicts(v, position))
        if (other.vertex == cell) visit(just(other.position), slot);
    });
  };
  block_near(cell, problem_.cosite(cell));
  for (const auto [v, separation] : problem_.neighbors(cell)) block_near(v, separation);
  if (network_.has_conflicts()) {
    block_conflicts(cell);
    for (int v : network_.rivals(cell)) block_conflicts(v);
  }
  for (const Difference& difference : network_.differences(cell))
    if (difference.is_hard())
      for_each_slot(difference.other, [&](int slot, int position) {
        network_.for_each_position(difference, cell, position,
                                   [&](int at) { visit(just(at), slot); });
      });
}

void CarrierSearch::count_rules(int cell, std::vector<int32_t>& counts) {
  const auto& rows = tables_.rows(cell);
  const int num_rows = static_cast<int>(rows.size());
  kernels_.sum_rows(list_of_[cell], rows.data(), num_rows, (width_ + kLanes) / kLanes * kLanes,
                    counts.data());
  extents_.clear();
  for_each_block(cell, [&](Extent extent, int) { extents_.push_back(extent); });
  kernels_.add_extents(counts.data(), extents_.data(), static_cast<int>(extents_.size()),
                       kWeightOfBlock);
  work_ += width_ * (3 + num_rows) / 24 + 4 * static_cast<int64_t>(extents_.size());
}

std::vector<int> CarrierSearch::cheapest_positions(int slot, bool wants_lowest_free) {
  const auto count_for = [&](int cell) {
    count_rules(cell, counts_);
    for (size_t at = 0; at < std::min(num_left_, left_.size()) && !wants_lowest_free; ++at)
      counts_[left_[at]] += kAvoided;
  };
  const auto is_wanted = [&](int64_t count) {
    is_hopeless_[slot] = count >= kBanned;
    return wants_lowest_free ? count == 0 : count < kBanned;
  };
  const Group* group = network_.group(owners_[slot]);
  if (!group) {
    count_for(owners_[slot]);
    const int start = wants_lowest_free ? 0 : random_.below(width_);
    const int position = kernels_.cheapest(counts_.data(), width_, start);
    return is_wanted(counts_[position]) ? std::vector{position} : std::vector<int>{};
  }
  std::vector<int32_t> totals(group->num_options() + kLanes);
  for (int i = 0; i < group->size(); ++i) {
    count_for(group->members[i]);
    for (int option = 0; option < group->num_options(); ++option) {
      const int position = group->option(option)[i];
      totals[option] =
          std::min(kBanned, totals[option] + (position < width_ ? counts_[position] : kBanned));
    }
    work_ += group->num_options();
  }
  const int count = group->num_options(), start = wants_lowest_free ? 0 : random_.below(count);
  const int option = count ? kernels_.cheapest(totals.data(), count, start) : 0;
  if (!is_wanted(count ? totals[option] : kBanned)) return {};
  return {group->option(option), group->option(option) + group->size()};
}

// The counts do not show what the members of a group break together, so this can fail.
bool CarrierSearch::place(int slot, const std::vector<int>& positions, bool may_evict) {
  const Group* group = network_.group(owners_[slot]);
  if (positions.size() != (group ? group->members.size() : 1)) return false;
  for (size_t i = 0; i < positions.size(); ++i) {
    const int own = group ? problem_.first_slot(group->members[i]) : slot, v = owners_[own];
    const int position = positions[i];
    bool fits = position >= 0 && position < width_ && network_.is_usable(v, position);
    int64_t products = 0;
    for (const int32_t* row : tables_.rows(v)) products += fits ? row[position] : 0;
    fits = fits && products < (may_evict ? kBanned : 1);
    clashes_.clear();
    if (fits && products) tables_.list_clashes(own, position, clashes_);
    if (fits)
      for_each_block(v, [&](Extent extent, int other) {
        if (extent.first <= position && position < extent.end) clashes_.push_back({other, -1, -1});
      });
    if (!fits || !(may_evict ? clear_clashes(slot) : clashes_.empty())) {
      if (may_evict && fits) left_[num_left_++ % left_.size()] = position;
      lift_group(slot);
      return false;
    }
    put(own, position);
    placed_at_[own] = may_evict ? steps_ + random_.below(limits_.tenure + 1) : 0;
  }
  return true;
}

// Each eviction takes the slot that is in most clashes. One that was just put there is spared if
// any other will do, and one that is worth more counts for less.
bool CarrierSearch::clear_clashes(int slot) {
  while (!clashes_.empty()) {
    int chosen = -1, seen = 0;
    std::pair<int, int64_t> highest{-1, 0};
    const auto has = [](int other) {
      return [other](const Clash& own) { return std::count(own.begin(), own.end(), other) > 0; };
    };
    for (int other : clashes_[random_.below(static_cast<int>(clashes_.size()))]) {
      if (other < 0 || other >= problem_.num_slots() || leader_of(other) == slot) continue;
      const int count =
          static_cast<int>(std::count_if(clashes_.begin(), clashes_.end(), has(other)));
      const bool is_kept = for_keeping_ && network_.is_current(owners_[other], plan_[other]);
      const int score = count * (is_kept ? 1 : 3) * (placed_at_[other] < steps_ ? 1 : 0);
      const std::pair rank{score, -earnings_[owners_[other]]};
      if (rank > highest) highest = rank, seen = 0;
      if (rank == highest && random_.below(++seen) == 0) chosen = other;
    }
    if (chosen < 0) return false;
    left_[num_left_++ % left_.size()] = plan_[chosen];
    lift_group(chosen);
    const auto is_cleared = [&](const Clash& own) {
      return std::any_of(own.begin(), own.end(), [&](int other) {
        return other >= 0 && other < problem_.num_slots() && plan_[other] == kUnserved;
      });
    };
    clashes_.erase(std::remove_if(clashes_.begin(), clashes_.end(), is_cleared), clashes_.end());
  }
  return true;
}

}  // namespace bmcp
