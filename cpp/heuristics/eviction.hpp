// Looks for a plan by eviction: a waiting slot takes a position, and the slots in its way go back
// to waiting. A slot is one unit of a vertex's demand, and a placement is a vertex on a position.
//
// The placed slots never clash, so they are a plan as soon as few enough wait. A failure to get
// there proves nothing. Duplex rules are not kept, so the network must have none.
//
// Each vertex has a weight, which rises whenever it is placed. A slot takes the position where the
// slots in its way weigh least. So the vertices that are hard to place come to push the easy ones
// aside. In graph coloring, this is known as conflict optimisation.
//
// Light vertices are easy to place, but they keep disturbing the heavy ones. So after a while their
// slots rest: they are left out until the others have a plan.
//
// An objective may allow some slots to be charged. For unserved demand (Charge::kDropping), those
// are the slots that wait. For the fewest changes (Charge::kRetuning), they are strays: slots that
// are not on a current channel. One stray too many evicts another, as if that one stood in its way.
#pragma once

#include <vector>

#include "heuristics/network_repair.hpp"

namespace bmcp {

class Eviction {
 public:
  // Returns a bound on the memory that the search takes, apart from a few bytes for each slot.
  static int64_t max_bytes(const Network& network);

  // Keeps a reference to the network. Every slot starts out waiting.
  Eviction(const Network& network, Charge charge, uint64_t seed, const Stop& stop);

  // From now on, a plan may use the first `width` positions, and have `max_charged` charged slots.
  void aim(int width, int max_charged);

  // Does about `budget` more work. It returns true as soon as the placed slots are such a plan.
  bool run(int64_t budget, const Stop& stop);

  Plan plan() const;

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return work_; }

 private:
  static constexpr int kNone = -1;

  // A placement goes by its number in these tables.
  int number(int v, int position) const { return v * network_.width() + position; }
  int vertex_of(int placement) const { return placement / network_.width(); }
  void list_obstacles(int v, int position);

  bool is_stray(int placement) const;
  bool is_charged(int v) const { return num_strays_[v] > free_strays_[v]; }
  void add_to_costs(int placement, int weight);
  void place(int placement);
  void evict(int placement);

  const float* some_draws();
  int cheapest_charged_stray();
  int cheapest_placement(int v, float stray_cost);
  void raise_weight(int v);
  void advance_noise();
  void step();
  void rest_light_vertices();
  void wake_all();

  const Kernels& kernels_ = kernels();
  const Network& network_;
  const Charge charge_;
  Random random_;
  int width_, max_charged_ = 0, max_weight_;

  // The obstacles of a placement are the usable ones that cannot be in a plan together with it.
  std::vector<int> first_obstacle_{0}, obstacles_;

  // These four go by placement. A placement that is in the plan keeps the weight that its vertex
  // had when it went in, and the others have the weight 0. One that is unusable, or is in the plan
  // already, is barred for ever.
  std::vector<int32_t> placed_weights_;
  std::vector<int32_t> costs_;         // the weights of its obstacles, added up
  std::vector<int32_t> barred_until_;  // the reading of `clock_` from which it may go in
  std::vector<float> is_not_current_;  // 1 or 0, as a factor for the cost of a stray

  std::vector<int> weights_;            // by vertex
  std::vector<int> waiting_, resting_;  // the vertex of each such slot
  int64_t steps_until_rest_ = 0;

  // A vertex with more demand than current channels has some strays free of charge.
  std::vector<int> strays_, num_strays_, free_strays_;
  int num_charged_strays_ = 0;

  // Drawing afresh for each position would take most of the time, so a step takes a random stretch
  // of these numbers, which lie between 0 and 1.
  std::vector<float> draws_;
  std::vector<int32_t> scores_;  // by position, for the slot that is being placed

  int32_t clock_ = 0;  // counts the steps since the noise was last at its highest
  float noise_ = 0;
  int64_t work_ = 0;
};

}  // namespace bmcp
