// Follows shifted costs down to one plan of some choices. It only offers plans, so it cannot make a
// proof wrong.
//
// After some sweeps, it fixes the few choices whose cheapest option is most clearly ahead, and then
// sweeps again. Where shifting nearly reaches the optimum, this ends near the best plan. Local
// search does not find that plan in such networks, since no small change leads towards it.
#pragma once

#include <vector>

#include "bounds/shifting.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

class Decimation {
 public:
  // It gives up once no plan can cost less than `top`. Each step takes `sweeps`, and then fixes
  // this `share` of the open choices.
  Decimation(const Choices& choices, int64_t top, int sweeps, double share, uint64_t seed);

  // Returns whether it has ended.
  bool advance(int64_t budget, const Stop& stop);

  // These are the options of its plan, or none if it gave up.
  const std::vector<int>& best() const { return best_; }
  int64_t work() const { return shifting_.work(); }

 private:
  void fix_clearest();

  Shifting shifting_;
  const int sweeps_;
  const double share_;
  Random random_;
  int sweeps_left_;
  bool has_ended_ = false;
  std::vector<int> best_;
};

}  // namespace bmcp
