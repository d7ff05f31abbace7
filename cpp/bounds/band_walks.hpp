// BandWalks holds all walks of a vertex subset over a list of channels (model/band_steps.hpp), and
// prices them. A walk gains a vertex's price each time that it places the vertex.
//
// Each move raises a position, so the states form an acyclic graph, and one pass of longest-path
// dynamic programming gives the best gain G of a walk, in integers. A plan is matched by a walk
// that places each vertex at least as often. So if G is less than the price of the demands, they
// cannot all be served.
//
// A graph belongs to one thread at a time.
#pragma once

#include <vector>

#include "model/band_steps.hpp"
#include "model/state_set.hpp"
#include "simd/kernels.hpp"
#include "util/stop.hpp"

namespace bmcp {

class BandWalks {
 public:
  // No walk may gain this much, so that differences of gains fit in 32 bits.
  static constexpr int64_t kMaxGain = 1 << 29;

  // The graph is unusable if more than `max_states` can be reached from the start.
  BandWalks(const Network& network, const std::vector<int>& vertices, int width, int max_states,
            const Stop& stop);

  bool usable() const { return num_initial_ > 0; }
  int num_states() const { return states_.size(); }
  const std::vector<int>& vertices() const { return vertices_; }
  const BandSteps& steps() const { return steps_; }

  struct Best {
    std::vector<int64_t> gains;  // by width, from 0: G of the walks within that many positions
    std::vector<int> counts;     // by vertex: the placements of a best walk within the given width
  };
  Best best_walk(const std::vector<int64_t>& prices, int width);

  // Works out G from every state for up to 16 vectors, for a search. From then on the graph may
  // grow to `max_states`, since outside and finished vertices lead to states that it lacks.
  void set_vectors(const std::vector<std::vector<int>>& vectors, int max_states, const Stop& stop);

  const std::vector<Lanes>& prices() const { return prices_; }

  // Returns at least G from this state. Once the graph is full, an earlier state stands in for a
  // new one.
  const Lanes& gains_from(const int16_t* state, const Stop& stop);

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return work_; }

 private:
  struct Step {
    int32_t target;
    int16_t vertex, position;
  };

  int find(const int16_t* state) const;
  int add(const int16_t* state, const Stop& stop);
  void settle_new_states();

  std::vector<int> vertices_;
  BandSteps steps_;
  StateSet states_;  // each after all that it leads to
  std::vector<uint32_t> first_step_{0};
  std::vector<Step> moves_;
  int max_states_, num_initial_ = 0;
  std::vector<Lanes> prices_, gains_;
  // For each position, the stand-in is a state that is nowhere later than a fresh start there.
  std::vector<int> stand_ins_;
  std::vector<int64_t> reached_;
  std::vector<std::pair<int, int>> came_from_;  // state and vertex
  int64_t work_ = 0;
};

}  // namespace bmcp
