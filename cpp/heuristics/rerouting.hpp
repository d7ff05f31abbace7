// Looks for a walk through a tight graph (bounds/tight_graph.hpp) that meets the demands in time.
// Every walk is a valid schedule of the colors that it places. A failure proves nothing.
//
// Annealing keeps the demands and looks for a shorter order. Near the price bound that freezes with
// the wrong patterns in place. Here it is the other way round: the walk always wastes little, and
// detours change how often it places each vertex (detours.hpp defines waste and detours). This is a
// large neighbourhood search. In each round a beam search goes along the walk, and finds the
// detours that together bring the counts nearest to the demands. What stays wrong gets heavier.
#pragma once

#include <vector>

#include "heuristics/detours.hpp"
#include "model/problem.hpp"
#include "util/stop.hpp"

namespace bmcp {

class Rerouting {
 public:
  // Counts and times are 16 bits wide.
  static constexpr int kMaxTarget = 10'000;

  // The graph is the core's. The first walk follows `start` as far as it can: a color for each slot
  // of the core, or 0 for all of a vertex that is new.
  Rerouting(const Problem& problem, const std::vector<int>& core, const WalkGraph& graph,
            const WalkPrices& prices, int target, const Coloring& start, uint64_t seed);

  // Does about `budget` more work. It returns true as soon as the walk is a schedule within the
  // target.
  bool run(int64_t budget, const Stop& stop);

  // Until then, a color that is lacking is 0, and some may be above the target.
  Coloring coloring() const;
  int64_t work() const { return work_ + route_.work(); }

 private:
  // A balance is what the walk has to spare, or lacks if negative. It has a lane for each vertex,
  // one for time, and one for waste.
  using Balance = std::vector<int16_t>;

  // A choice holds the detours taken so far, as a list that runs backwards.
  struct Choice {
    int earlier, detour;
  };
  struct Candidate {
    int choice, penalty;
    uint32_t key;  // equal for balances that differ only in what does not matter
  };

  void follow(const Problem& problem, const std::vector<int>& core, const Coloring& start);
  void update_balance();
  bool is_solved() const;
  int penalty(const int16_t* balance, const int16_t* change) const;
  uint32_t key_of(const int16_t* balance) const;
  std::vector<int> useful_detours(const std::vector<Route::Detour>& detours);
  int best_choice(const std::vector<Route::Detour>& detours, const std::vector<int>& order);
  void offer(std::vector<Candidate>& kept, Choice choice, int penalty);
  void raise_weights();

  const int num_vertices_, num_lanes_, time_lane_, waste_lane_, target_;
  Random random_;
  Route route_;
  std::vector<int> demands_;
  float slack_, unit_;  // the waste that the target allows, and what counts as one channel of it

  Balance balance_, lack_weights_, excess_weights_, resting_lack_, resting_excess_;
  Balance key_factors_, key_caps_;
  std::vector<int16_t> changes_, balances_;  // a row of lanes for each detour, and for each choice
  std::vector<Choice> choices_;
  int64_t work_ = 0, num_rounds_ = 0;
};

}  // namespace bmcp
