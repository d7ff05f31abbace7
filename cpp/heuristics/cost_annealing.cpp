#include "heuristics/cost_annealing.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kNumQuantiles = 1 << 14;  // the highest allowance is then 10 temperatures
constexpr int kVisitsPerPoll = 256;
constexpr int kFewChannels = 16;  // with more, the vector scan is as quick as a glance

// The price moves by these shares of the temperature and of itself in a sweep. It follows the
// cooling, and still changes too slowly to stir the plan.
constexpr double kPriceStep = 0.05, kPriceGrowth = 0.002;
constexpr double kHighestPrice = 1 << 28;  // the tables have so much room

// Work is counted in nanoseconds of a typical processor.
constexpr int kWorkPerRow = 90, kWorkPerPatch = 10, kWorkPerOption = 8, kWorkPerGlance = 12;

}  // namespace

CostAnnealing::CostAnnealing(const CostModel& model, const Plan& start, ChainLimits limits,
                             uint64_t seed)
    : random_(seed),
      model_(model),
      network_(model.network()),
      tables_(model, start),
      limits_(limits),
      has_inner_costs_(network_.problem().size()),
      cost_(tables_.total_cost()) {
  if (start.empty()) throw std::invalid_argument("no cell needs a channel");
  for (int i = 0; i < kNumQuantiles; ++i)
    exponentials_.push_back(static_cast<float>(-std::log((i + 0.5) / kNumQuantiles)));
  const std::vector<Lanes> row(model.stride() / kLanes + 1);
  chain_.assign(std::max(limits.length, 1), {{}, row, row, std::vector<int16_t>(model.stride())});
  for (int slot = 0; slot < static_cast<int>(start.size()); ++slot)
    if (is_leader(slot)) leaders_.push_back(slot);
  for (int v = 0; v < network_.problem().size(); ++v)
    for (int index = 0; index < model.num_relations(v); ++index) {
      const CostModel::Relation& relation = model.relation_at(v, index);
      if (model.are_in_one_group(v, relation.other) && model.step(relation.first_step).cost != 0)
        has_inner_costs_[network_.group(v)->members[0]] = true;
    }
  for (int v = 0; v < network_.problem().size(); ++v)
    for (const Difference& difference : network_.differences(v))
      if (model.are_in_one_group(v, difference.other))
        has_inner_costs_[network_.group(v)->members[0]] = true;
  for (int v = 0; v < network_.problem().size(); ++v)
    for (int position = 0; position < network_.width(); ++position)
      if (network_.is_current(v, position)) homes_.push_back({v, position});
  for (int slot = 0; slot < static_cast<int>(start.size()); ++slot)
    at_home_ += network_.is_current(tables_.owner(slot), start[slot]);
  keep_as_best();
}

bool CostAnnealing::is_leader(int slot) const {
  const Group* group = network_.group(tables_.owner(slot));
  return !group || group->members[0] == tables_.owner(slot);
}

void CostAnnealing::move(int slot, int position) {
  const int v = tables_.owner(slot);
  if (!homes_.empty())
    at_home_ += network_.is_current(v, position) - network_.is_current(v, plan()[slot]);
  tables_.move(slot, position);
}

void CostAnnealing::return_to_best() {
  for (int slot = 0; slot < static_cast<int>(best_plan_.size()); ++slot)
    if (best_plan_[slot] != plan()[slot]) move(slot, best_plan_[slot]);
  cost_ = best_cost_;
  after_jump();
}

void CostAnnealing::set_price(int32_t price) {
  if (price == price_) return;
  for (const auto [v, position] : homes_) tables_.row(v).costs[position] += price_ - price;
  work_ += 2 * static_cast<int64_t>(homes_.size());
  price_ = price;
}

void CostAnnealing::update_price(double temperature) {
  if (least_at_home_ > 0) {
    const double step = kPriceStep * temperature + kPriceGrowth * price_of_budget_;
    const double next = price_of_budget_ + (at_home_ > least_at_home_ ? -step : step);
    price_of_budget_ = std::clamp(next, 0.0, kHighestPrice);
  }
  const double price = temperature > 0 ? std::max(price_of_budget_, pull_ * temperature) : 0;
  set_price(static_cast<int32_t>(std::min(price, kHighestPrice)));
}

int CostAnnealing::homecomings(const std::vector<Shift>& step) const {
  int count = 0;
  for (const auto [slot, position] : step) {
    const int v = tables_.owner(slot);
    count += network_.is_current(v, position) - network_.is_current(v, plan()[slot]);
  }
  return count;
}

bool CostAnnealing::admits(const std::vector<Shift>& step) {
  return (least_at_home_ <= 0 || at_home_ + homecomings(step) >= least_at_home_) && accepts(step);
}

double CostAnnealing::draw_exponential() { return exponentials_[random_.below(kNumQuantiles)]; }

void CostAnnealing::keep_as_best() {
  best_cost_ = cost_;
  best_plan_ = tables_.plan();
}

double CostAnnealing::run(double temperature, int64_t budget, const Stop& stop) {
  const int64_t end = work() + budget;
  int64_t visits = 0, rises = 0;
  update_price(temperature);
  while (work() < end && (++visits % kVisitsPerPoll || !stop.due())) {
    rises += visit(leaders_[next_leader_], static_cast<float>(temperature)) > overlooked_;
    if (++next_leader_ < leaders_.size()) continue;
    next_leader_ = 0;
    update_price(temperature);
    if (cost_ < best_cost_) keep_as_best();
  }
  if (cost_ < best_cost_) keep_as_best();
  return visits ? static_cast<double>(rises) / visits : 0;
}

// On a few channels most visits find nothing within the allowance, and a glance at the row shows
// it.
bool CostAnnealing::has_option(int slot, int64_t allowance) {
  const int v = tables_.owner(slot), width = network_.width();
  if (width > kFewChannels || network_.problem().demand(v) > 1 || network_.group(v)) return true;
  const int32_t* costs = tables_.costs(v);
  const int64_t most = costs[plan()[slot]] + allowance;
  int count = 0;
  for (int position = 0; position < width; ++position) count += costs[position] <= most;
  work_ += kWorkPerGlance + width / 2;
  return count > 1;
}

int64_t CostAnnealing::visit(int slot, float temperature) {
  const auto allowance =
      static_cast<int64_t>(temperature * exponentials_[random_.below(kNumQuantiles)]);
  if (!has_option(slot, allowance)) return 0;
  int64_t change = 0;
  const int at_home_before = at_home_;
  rows_left_ = limits_.rows;
  if (const Group* group = network_.group(tables_.owner(slot)))
    change = visit_group(*group, allowance);
  else
    extend_chain(0, slot, change, allowance);
  cost_ += change + int64_t{price_} * (at_home_ - at_home_before);
  return change;
}

// The tables do not change until a chain is complete. Each slot looks at a copy of its row, without
// itself, and in which the slots before it have moved.
int CostAnnealing::list_candidates(int depth, int slot, int64_t rise) {
  const int v = tables_.owner(slot), here = tables_.plan()[slot];
  patches_.clear();
  tables_.add_patches(patches_, v, model_.relation(v, v), slot, here, -1);
  for (int i = 0; i < depth; ++i) {
    const auto [earlier, position] = chain_[i].shift;
    const CostModel::Relation* relation = model_.relation(v, tables_.owner(earlier));
    tables_.add_patches(patches_, v, relation, earlier, tables_.plan()[earlier], -1);
    tables_.add_patches(patches_, v, relation, earlier, position, 1);
  }
  const int num_patches = static_cast<int>(patches_.size());
  work_ += kWorkPerRow + model_.stride() / 4 + kWorkPerPatch * num_patches;
  const bool may_eject = depth + 1 < limits_.length && --rows_left_ > 0;
  Level& level = chain_[depth];
  const CostRow copy{level.costs.data()->at, level.blockages.data()->at, model_.stride()};
  return kernels_.list_open(tables_.row(v), patches_.data(), num_patches, copy, here, rise,
                            tables_.free_limit() * (may_eject ? 2 : 1), level.candidates.data());
}

// The cost must stay within the allowance after each move of a chain, and not only after the last.
// That loses few chains. Where slots trade places in a circle, the chain may start at any of them,
// and one of those starts puts the savings before the rises.
bool CostAnnealing::extend_chain(int depth, int slot, int64_t& change, int64_t allowance) {
  int count = list_candidates(depth, slot, allowance - change);
  Level& level = chain_[depth];
  const int32_t *costs = level.costs.data()->at, *blockages = level.blockages.data()->at;
  int16_t* candidates = level.candidates.data();
  const int here = tables_.plan()[slot];
  const auto is_free = [&](int position) { return blockages[position] < tables_.free_limit(); };

  // The first slot picks among all candidates at random. A later one ends the chain if it can.
  if (depth > 0 && std::any_of(candidates, candidates + count, is_free))
    count = static_cast<int>(std::partition(candidates, candidates + count, is_free) - candidates);
  for (int tries = depth ? limits_.later_tries : limits_.first_tries; tries && count; --tries) {
    const int index = random_.below(count);
    const int position = std::exchange(candidates[index], candidates[count - 1]);
    --count;
    if (position == here && depth == 0) continue;
    int64_t so_far = change + costs[position] - costs[here];
    level.shift = {slot, position};
    if (!is_free(position)) {
      const int blocker = tables_.only_blocker(blockages[position]);
      if (!may_eject(depth, blocker) || !extend_chain(depth + 1, blocker, so_far, allowance))
        continue;
    } else {
      step_.clear();
      for (int i = 0; i <= depth; ++i) step_.push_back(chain_[i].shift);
      if (!admits(step_)) return false;
    }
    move(slot, position);
    change = so_far;
    return true;
  }
  return false;
}

bool CostAnnealing::may_eject(int depth, int blocker) const {
  const auto is_blocker = [&](const Level& level) { return level.shift.slot == blocker; };
  return rows_left_ > 0 && !network_.group(tables_.owner(blocker)) &&
         std::none_of(chain_.begin(), chain_.begin() + depth, is_blocker);
}

int64_t CostAnnealing::visit_group(const Group& group, int64_t allowance) {
  const int size = group.size();
  const bool has_inner_costs = has_inner_costs_[group.members[0]];
  const auto cost_of = [&](const int* positions) {
    int64_t cost = has_inner_costs ? tables_.cost_within(group, positions) : 0;
    for (int i = 0; i < size; ++i) cost += tables_.costs(group.members[i])[positions[i]];
    return cost;
  };
  const auto is_free = [&](const int* positions) {
    for (int i = 0; i < size; ++i)
      if (tables_.blockages(group.members[i])[positions[i]]) return false;
    return true;
  };
  positions_.clear();
  for (int v : group.members)
    positions_.push_back(tables_.plan()[network_.problem().first_slot(v)]);
  const int64_t present = cost_of(positions_.data());
  const int* chosen = nullptr;
  const int* end = group.options.data() + group.options.size();
  int seen = 0;
  for (const int* option = group.options.data(); option < end; option += size)
    if (cost_of(option) <= present + allowance && is_free(option) && random_.below(++seen) == 0)
      chosen = option;
  work_ += kWorkPerRow + kWorkPerOption * group.num_options();
  if (!chosen) return 0;
  const int64_t change = cost_of(chosen) - present;
  step_.clear();
  for (int i = 0; i < size; ++i)
    if (chosen[i] != positions_[i])
      step_.push_back({network_.problem().first_slot(group.members[i]), chosen[i]});
  if (!admits(step_)) return 0;
  for (const auto [slot, position] : step_) move(slot, position);
  return change;
}

}  // namespace bmcp
