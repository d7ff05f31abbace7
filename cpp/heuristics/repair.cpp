#include "heuristics/repair.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <utility>

namespace bmcp {
namespace {

// With short separations, colors cannot slide apart, and the depth of a clash says little. Real
// GSM networks then gain from nearly flat costs, a long memory and forced steps; wider separations
// do not.
constexpr int kLongestShortSeparation = 4;
constexpr int kFlatCost = 50;
constexpr int kMinimaPerSlowFading = 30'000;
constexpr size_t kMaxMoversToForce = 60;        // a forced step weighs them all, and moves only one
constexpr int kLeastTabu = 5, kTabuRange = 10;  // steps; enough to leave a plateau

// Costs stay below this, so that it can be added to rule out a color.
constexpr int32_t kBan = 1 << 30;

int checked_capacity(const Problem& problem, int capacity, bool cyclic) {
  if (capacity < (cyclic ? problem.max_separation() : 1) ||
      Repair::table_size(problem, capacity) >= 1 << 30)
    throw std::invalid_argument("capacity out of range");
  return capacity;
}

}  // namespace

int64_t Repair::table_size(const Problem& problem, Color capacity) {
  capacity = std::min<Color>(capacity, INT32_MAX);
  const int64_t margin = std::min<Color>(problem.max_separation(), capacity);
  return std::max(problem.size(), 1) * (capacity + 4 * margin) + 2 * kLanes;
}

bool Repair::has_short_separations(const Problem& problem) {
  return problem.max_separation() <= kLongestShortSeparation && has_small_demands(problem);
}

Repair::Repair(const Problem& problem, int capacity, bool cyclic, uint64_t seed)
    : Breakout(problem,
               has_small_demands(problem) && !has_short_separations(problem) ? kHighRestingWeight
                                                                             : kLowRestingWeight,
               seed),
      cyclic_(cyclic),
      is_short_(has_short_separations(problem)),
      capacity_(checked_capacity(problem, capacity, cyclic)),
      margin_(2 * std::min(problem.max_separation(), capacity)),
      stride_(capacity + 2 * margin_),
      words_per_row_(stride_ / 64 + 1),
      base_cost_(is_short_ ? kFlatCost : kBaseCostShare * (margin_ / 2)),
      span_(capacity),
      costs_(table_size(problem, capacity)),
      used_(static_cast<size_t>(problem.size()) * words_per_row_),
      colors_(problem.num_slots()) {
  // Even with every nearby color on one spot, no cost may reach the ban.
  int64_t worst_cost = 1;
  for (int v = 0; v < problem.size(); ++v) {
    int64_t cost = 0;
    const auto add_tie = [&](int u, int separation) {
      separation = std::min(separation, capacity);
      reaches_.push_back({u * stride_ + margin_ - separation + 1, separation, 0});
      ties_.push_back({u, static_cast<int>(ties_.size()), 0});
      cost += int64_t{problem.demand(u)} * (base_cost_ + separation) * (cyclic ? 2 : 1);
    };
    add_tie(v, problem.cosite(v));
    for (const auto [u, separation] : problem.neighbors(v)) add_tie(u, separation);
    first_tie_.push_back(static_cast<int>(ties_.size()));
    worst_cost = std::max(worst_cost, cost);
  }
  if (worst_cost >= kBan) throw std::overflow_error("the costs would overflow");
  start_weights(static_cast<int>((kBan - 1) / worst_cost));

  // Neighbours are listed in increasing order, so the reverse ties turn up in order too.
  std::vector<int> next_tie = first_tie_;
  for (int v = 0; v < problem.size(); ++v)
    for (int tie = first_tie_[v] + 1; tie < first_tie_[v + 1]; ++tie)
      ties_[tie].reverse = ++next_tie[ties_[tie].vertex];
}

// Adds `factor` times the costs that a slot on this color causes along these ties.
void Repair::spread(int color, int first_tie, int num_ties, int32_t factor) {
  const auto add_around = [&](int center) {
    kernels_.add_clash_costs(costs_.data() + center, &reaches_[first_tie], num_ties, base_cost_,
                             factor);
    work_ += 6 + num_ties * (5 + margin_ / 16);
  };
  add_around(color);
  if (!cyclic_) return;
  if (color < margin_ / 2) add_around(color + span_);
  if (span_ - color + 1 < margin_ / 2) add_around(color - span_);
}

void Repair::lift(int slot) {
  const int v = slots_[slot].vertex, color = colors_[slot];
  spread(color, first_tie_[v], first_tie_[v + 1] - first_tie_[v], -1);
  colors_[slot] = 0;
  ++slots_[slot].version;
  const int* own = &colors_[problem_.first_slot(v)];
  const int bit = color + margin_;
  if (std::count(own, own + problem_.demand(v), color) == 0)
    used(v)[bit / 64] &= ~(uint64_t{1} << bit % 64);
  work_ += problem_.demand(v) / 2;
}

bool Repair::has_color_near(int v, int color, int separation) {
  const unsigned first = color + margin_ - separation + 1, last = first + 2 * separation - 2;
  uint64_t near = 0;
  for (unsigned word = first / 64; word <= last / 64; ++word) {
    const uint64_t from = word == first / 64 ? ~uint64_t{0} << first % 64 : ~uint64_t{0};
    const uint64_t to = word == last / 64 ? ~uint64_t{0} >> (63 - last % 64) : ~uint64_t{0};
    near |= used(v)[word] & from & to;
  }
  return near != 0;
}

void Repair::place(int slot, int color) {
  const int v = slots_[slot].vertex;
  // The search for clashes ends as soon as they explain the whole cost of this color.
  for (int tie = first_tie_[v], unexplained = costs(v)[color]; unexplained > 0; ++tie) {
    const int u = ties_[tie].vertex, separation = reaches_[tie].separation;
    work_ += 4;
    if (!cyclic_ && !has_color_near(u, color, separation)) continue;
    for (int other = problem_.first_slot(u); other < problem_.first_slot(u + 1); ++other) {
      const auto note_if_close = [&](int distance) {
        if (distance >= separation || !colors_[other]) return;
        note_clash(slot, other, tie);
        unexplained -= reaches_[tie].weight * (base_cost_ + separation - distance);
      };
      const int distance = std::abs(colors_[other] - color);
      note_if_close(distance);
      if (cyclic_) note_if_close(span_ - distance);
    }
    work_ += 10 + problem_.demand(u);
  }
  colors_[slot] = color;
  used(v)[(color + margin_) / 64] |= uint64_t{1} << (color + margin_) % 64;
  spread(color, first_tie_[v], first_tie_[v + 1] - first_tie_[v], 1);
}

// Returns the slot's cheapest other color that is not tabu. The gain is -kBan if there is none, or
// if the slot no longer clashes.
Repair::Option Repair::best_option(int slot) {
  const int v = slots_[slot].vertex, color = colors_[slot], loop = first_tie_[v];
  int32_t* row = costs(v);
  const int32_t own_cost = reaches_[loop].weight * (base_cost_ + reaches_[loop].separation);
  const int32_t cost = row[color] - own_cost;
  if (cost == 0) return {slot, color, -kBan};
  spread(color, loop, 1, -1);
  row[color] |= kBan;
  for (const Tabu& tabu : tabus_)
    if (tabu.vertex == v) row[tabu.color] |= kBan;
  const int best = 1 + kernels_.cheapest(row + 1, span_, random_.below(span_));
  const int32_t gain = row[best] < kBan ? cost - row[best] : -kBan;
  for (const Tabu& tabu : tabus_)
    if (tabu.vertex == v) row[tabu.color] &= ~kBan;
  row[color] &= ~kBan;
  spread(color, loop, 1, 1);
  work_ += 50 + span_ / 5;
  return {slot, best, gain};
}

void Repair::take(const Option& option) {
  lift(option.slot);
  place(option.slot, option.color);
}

void Repair::list_movers() {
  clear_movers();
  for (const Clash& clash : clashes_) {
    add_mover(clash.first);
    add_mover(clash.second);
  }
  work_ += 20 + 20 * movers_.size();
}

// Lets each mover take its best option unless that costs more, and returns true if any gains.
bool Repair::sweep(const Stop& stop) {
  tabus_.clear();
  bool gained = false;
  for (int slot : movers_) {
    const Option option = best_option(slot);
    if (option.gain >= 0) take(option);
    gained |= option.gain > 0;
    poll(stop);
  }
  return gained;
}

// Makes one step of tabu search: the best option of all is taken even if it costs more. The result
// is true if it gains.
bool Repair::force_step() {
  Option best{0, 0, -kBan};
  for (int slot : movers_)
    if (const Option option = best_option(slot); option.gain > best.gain) best = option;
  for (Tabu& tabu : tabus_) --tabu.steps_left;
  const auto is_over = [](const Tabu& tabu) { return tabu.steps_left <= 0; };
  tabus_.erase(std::remove_if(tabus_.begin(), tabus_.end(), is_over), tabus_.end());
  if (best.gain == -kBan) return false;
  tabus_.push_back(
      {slots_[best.slot].vertex, colors_[best.slot], kLeastTabu + random_.below(kTabuRange)});
  take(best);
  return best.gain > 0;
}

void Repair::leave_minimum() {
  raise_weights();
  if (num_minima_ % (is_short_ ? kMinimaPerSlowFading : kMinimaPerFading) == 0) fade_weights();
}

void Repair::set_span(int span) {
  if (span < 1 || span > capacity_ || cyclic_) throw std::invalid_argument("span out of range");
  span_ = span;
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (colors_[slot] > span) {
      lift(slot);
      unplaced_.push_back(slot);
    }
  work_ += problem_.num_slots();
}

void Repair::assign(const std::vector<int>& vertices, const Coloring& colors) {
  problem_.require_vertices(vertices);
  std::vector<int> assigned;
  for (int v : vertices)
    for (int slot = problem_.first_slot(v); slot < problem_.first_slot(v + 1); ++slot)
      assigned.push_back(slot);
  if (assigned.size() != colors.size()) throw std::invalid_argument("each slot needs a color");
  for (size_t i = 0; i < assigned.size(); ++i)
    if (colors_[assigned[i]] && colors_[assigned[i]] != colors[i]) lift(assigned[i]);
  for (size_t i = 0; i < assigned.size(); ++i)
    if (!colors_[assigned[i]] && colors[i] >= 1 && colors[i] <= span_)
      place(assigned[i], static_cast<int>(colors[i]));
  unplaced_.clear();
  for (int slot = 0; slot < problem_.num_slots(); ++slot)
    if (!colors_[slot]) unplaced_.push_back(slot);
}

bool Repair::run(int64_t budget, const Stop& stop) {
  const int64_t limit = work_ + budget;
  while (!unplaced_.empty()) {
    poll(stop);
    const int slot = pop_random_unplaced();
    place(slot, 1 + kernels_.cheapest(costs(slots_[slot].vertex) + 1, span_, random_.below(span_)));
  }
  drop_outdated_clashes();
  while (!clashes_.empty() && work_ < limit) {
    list_movers();
    const bool gained =
        is_short_ && movers_.size() <= kMaxMoversToForce ? force_step() : sweep(stop);
    drop_outdated_clashes();
    if (!gained) leave_minimum();
    poll(stop);
  }
  return clashes_.empty();
}

Coloring Repair::coloring() const {
  Coloring result(colors_.begin(), colors_.end());
  for (int v = 0; v < problem_.size(); ++v)
    std::sort(result.begin() + problem_.first_slot(v), result.begin() + problem_.first_slot(v + 1));
  return result;
}

}  // namespace bmcp
