#include "heuristics/load_annealing.hpp"

#include <algorithm>

namespace bmcp {
namespace {

constexpr int kVisitsPerPoll = 256, kWorkPerTie = 3;

// A penalty is its weight times 1 plus this many times the excess, as a share of the cap. So the
// search first of all counts overloaded cells, but a large excess is not traded for a small one.
constexpr double kSlope = 1;
constexpr double kNoise = 0.3;  // the temperature of the penalties
// The weights grow after so many visits, which try most moves around a few overloaded cells.
constexpr int kVisitsPerWeighing = 2000;
// They fade after so many of those, or the search would soon be led by its history alone.
constexpr int kWeighingsPerFading = 50;
constexpr float kFading = 0.7f;
constexpr int kLongestWalk = 3;  // from an overloaded cell to the slot that is visited

}  // namespace

LoadAnnealing::LoadAnnealing(const CostModel& model, const Loads& loads, const Plan& start,
                             ChainLimits limits, uint64_t seed)
    : CostAnnealing(model, start, limits, seed), loads_(loads), lightest_plan_(start) {
  LoadAnnealing::after_jump();
  weights_.assign(load_.size(), 1);
  lightest_ = *std::max_element(load_.begin(), load_.end());
  set_cap(lightest_);
}

void LoadAnnealing::after_jump() {
  carriers_at_ = loads_.positions_in(plan());
  load_ = loads_.by_cell(carriers_at_);
  set_cap(cap_);
}

void LoadAnnealing::set_cap(int64_t cap) {
  cap_ = cap;
  overloaded_.clear();
  place_of_.assign(load_.size(), -1);
  for (int v = 0; v < static_cast<int>(load_.size()); ++v) change_load(v, 0);
  work_ += 3 * static_cast<int64_t>(load_.size());
}

void LoadAnnealing::change_load(int v, int64_t change) {
  load_[v] += change;
  const bool is_over = load_[v] > cap_;
  if (is_over && place_of_[v] < 0) {
    place_of_[v] = static_cast<int>(overloaded_.size());
    overloaded_.push_back(v);
  } else if (!is_over && place_of_[v] >= 0) {
    const int last = overloaded_.back();
    overloaded_[place_of_[v]] = last;
    place_of_[last] = place_of_[v];
    place_of_[v] = -1;
    overloaded_.pop_back();
  }
}

double LoadAnnealing::penalty(int v) const {
  if (load_[v] <= cap_) return 0;
  return weights_[v] * (1 + kSlope * static_cast<double>(load_[v] - cap_) / (cap_ + 1));
}

bool LoadAnnealing::accepts(const std::vector<Shift>& step) {
  double rise = 0;
  changes_.clear();
  back_.clear();
  const auto apply = [&](int v, int64_t change) {
    rise -= penalty(v);
    change_load(v, change);
    rise += penalty(v);
    changes_.emplace_back(v, change);
  };
  for (const auto [slot, position] : step) {
    work_ += kWorkPerTie * loads_.for_each_change(carriers_at_, slot, position, apply);
    back_.push_back({slot, std::exchange(carriers_at_[slot], position)});
  }
  work_ += 3 * kWorkPerTie * static_cast<int64_t>(changes_.size());
  if (is_relieving_ ? rise <= kNoise * draw_exponential() : overloaded_.empty()) return true;
  for (const auto& [v, change] : changes_) change_load(v, -change);
  for (const auto [slot, position] : back_) carriers_at_[slot] = position;
  return false;
}

// The walk follows ties, so it mostly ends on a cell that could relieve the overloaded one, or make
// room for a cell that could.
int LoadAnnealing::slot_near_overload() {
  const auto any_of = [&](const auto& list) {
    return list[random_.below(static_cast<int>(list.size()))];
  };
  int carrier = any_of(loads_.carriers_of(any_of(overloaded_)));
  for (int steps = random_.below(kLongestWalk); steps && !loads_.ties(carrier).empty(); --steps)
    carrier = any_of(loads_.ties(carrier)).carrier;
  const int slots = static_cast<int>(plan().size());
  return carrier < slots ? carrier : random_.below(slots);
}

void LoadAnnealing::reweigh() {
  for (int v : overloaded_) weights_[v] += 1;
  if (visits_ % (kVisitsPerWeighing * kWeighingsPerFading) == 0)
    for (float& weight : weights_) weight = 1 + (weight - 1) * kFading;
}

void LoadAnnealing::relieve(int64_t goal, double temperature, int64_t budget, const Stop& stop) {
  const int64_t end = work() + budget;
  is_relieving_ = true;
  set_cap(std::min(goal, lightest_ - 1));
  while (cap_ >= 0 && work() < end && (++visits_ % kVisitsPerPoll || !stop.due())) {
    if (overloaded_.empty()) {
      lightest_plan_ = plan();
      lightest_ = *std::max_element(load_.begin(), load_.end());
      set_cap(lightest_ - 1);
      continue;
    }
    if (visits_ % kVisitsPerWeighing == 0) reweigh();
    if (visits_ % plan().size() == 0) update_price(temperature);
    visit(slot_near_overload(), static_cast<float>(temperature));
  }
  is_relieving_ = false;
}

}  // namespace bmcp
