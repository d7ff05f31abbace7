// Lowers the worst load of a plan. It only offers plans, so it cannot make a proof wrong.
//
// The annealing of costs proposes each step, and so every hard rule and any budget of moves hold. A
// second test then weighs what the step does to the cells whose load is above a cap. Each such cell
// has a penalty, whose weight grows for as long as it stays there. Once no cell is above the cap,
// the cap falls. Outside `relieve`, no step may pass the cap, so `run` lowers the total below it.
#pragma once

#include "heuristics/cost_annealing.hpp"
#include "model/loads.hpp"

namespace bmcp {

class LoadAnnealing : public CostAnnealing {
 public:
  // Keeps a reference to the model and the loads. The cap starts at the worst load of `start`.
  LoadAnnealing(const CostModel& model, const Loads& loads, const Plan& start, ChainLimits limits,
                uint64_t seed);

  // Looks for a plan whose worst load is at most the goal, and then for ever lighter ones. The
  // temperature is that of the total cost.
  void relieve(int64_t goal, double temperature, int64_t budget, const Stop& stop);

  const Plan& lightest_plan() const { return lightest_plan_; }
  int64_t lightest() const { return lightest_; }

 private:
  bool accepts(const std::vector<Shift>& step) override;
  void after_jump() override;
  void set_cap(int64_t cap);
  void change_load(int v, int64_t change);
  double penalty(int v) const;
  int slot_near_overload();
  void reweigh();

  const Loads& loads_;
  std::vector<int> carriers_at_;
  std::vector<int64_t> load_;
  std::vector<float> weights_;
  std::vector<int> overloaded_, place_of_;  // the second has -1 for a cell that is not among them
  int64_t cap_ = 0, lightest_ = 0, visits_ = 0;
  Plan lightest_plan_;
  bool is_relieving_ = false;
  std::vector<std::pair<int, int64_t>> changes_;
  std::vector<Shift> back_;
};

}  // namespace bmcp
