// Schedules a core, a small set of vertices, by a beam search that prices steer.
//
// Each layer places one more color, as early as those before it allow (model/cooldown.hpp). Every
// walk through the layers is therefore a valid coloring. This can only miss a narrow schedule, and
// it proves nothing. Unlike CoreSearch it needs no target and no automaton, so it takes wide cores.
//
// A state's score estimates how much time it has wasted. That is the time used, less the prices of
// the colors placed, plus the mean cooldown of the colors that remain, weighted by their prices.
// The beam keeps the states of lowest score.
//
// A vertex is heavy if its price is high. Most states differ only in the other vertices, and would
// crowd out real alternatives. So the states that agree in their heavy vertices' remaining demands
// and in their last move form a niche, and only the best of each niche is kept.
#pragma once

#include <vector>

#include "model/problem.hpp"
#include "simd/dispatch.hpp"
#include "util/stop.hpp"

namespace bmcp {

class SteeredSearch {
 public:
  // Prices and pacing are in colors.
  struct Steering {
    int beam;
    double heavy_price;  // the least price of a heavy vertex
    double pacing;       // how much a price falls as the log of the remaining demand falls by 1
    double foresight;    // the weight of the mean cooldown
  };

  // The core must be in increasing order, and fit the annealer, which polishes its schedules. There
  // is one positive price for each of its vertices. `fixed` is a coloring of the whole problem,
  // with 0 for the slots that have no color. The core keeps its separations from those outside it.
  SteeredSearch(const Problem& problem, const std::vector<int>& core,
                const std::vector<double>& prices, const Coloring& fixed, Steering steering,
                uint64_t seed);

  // Does about `budget` more work. It returns true once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // Once the search has ended, this gives the shortest coloring of its last layer.
  Coloring coloring() const;
  int64_t work() const { return work_; }

 private:
  struct Step {
    int parent, vertex;
  };
  struct Node {
    Step step;
    int time;
    float earned, score;
    uint64_t heavy_hash;  // of the heavy colors placed
  };
  struct Layer {
    std::vector<Node> nodes;
    std::vector<int32_t> cooldowns, remaining;  // a padded row for each node
  };

  void list_delays(const Problem& problem, const std::vector<int>& core, const Coloring& fixed);
  void avoid_fixed(int time, int32_t* cooldowns) const;
  void place(int v, int time, const int32_t* before, int32_t* after) const;
  void expand(int parent);
  void offer(const Node& child);
  int& niche_of(const Node& node);
  void cut_children();
  void finish_layer();

  const Kernels& kernels_ = kernels();
  const int size_, padded_;
  const size_t beam_;
  const float foresight_;
  std::vector<int32_t> separations_;  // a padded row for each vertex
  const std::vector<float> prices_;
  std::vector<int> first_slots_{0};
  std::vector<float> earnings_;  // by slot: what a color earns while so many more remain after it
  std::vector<uint64_t> heavy_hashes_, move_hashes_;  // by vertex
  // By vertex and color: how far it is to the next color that the fixed slots leave free.
  std::vector<int> delays_;
  std::vector<int> hemmed_;  // the vertices that have any delay
  int horizon_ = 0;          // from this color on, there are none

  Layer current_, next_;
  std::vector<Weighted> needy_;  // the vertices that the state being expanded has yet to finish
  std::vector<Node> children_;
  std::vector<int> niches_;  // by hash, a place in `children_`; a collision only merges two niches
  float max_score_;          // above it, a child is sure to be cut
  std::vector<std::vector<Step>> trail_;  // by layer, from layer 1, and node
  int64_t work_ = 0;
};

}  // namespace bmcp
