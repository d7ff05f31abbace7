// The automaton of a vertex subset has the cooldowns that can be reached as its states, and the
// moves that are not dominated (model/cooldown.hpp defines both). Breadth-first search builds it.
//
// Every coloring of the subset is matched by a walk from state 0 that takes no longer and places
// each vertex at least as often. Demands play no part here.
#pragma once

#include <vector>

#include "model/cooldown.hpp"
#include "model/problem.hpp"
#include "model/state_set.hpp"
#include "model/walk_graph.hpp"
#include "util/stop.hpp"

namespace bmcp {

class Automaton {
 public:
  // Separations above `clip` count as `clip`: a relaxation with fewer states. State 0 is the
  // start. The automaton is unusable, with no closed states, if it needs more than `max_states`.
  Automaton(const Problem& problem, const std::vector<int>& vertices, int clip, int max_states,
            const Stop& stop);

  // Adds a state and all that it leads to. It returns false if that takes more than `max_states` in
  // all.
  bool extend(const uint64_t* state, int max_states, const Stop& stop);

  // A state is closed if it has all its moves, and those lead to closed states only. The closed
  // states have the lowest numbers.
  int num_closed() const { return graph_.num_states; }
  int num_moves() const { return static_cast<int>(graph_.moves.size()); }

  const std::vector<int>& vertices() const { return vertices_; }
  const Cooldowns& cooldowns() const { return cooldowns_; }
  const StateSet& states() const { return states_; }
  const WalkGraph& graph() const { return graph_; }

 private:
  std::vector<int> vertices_;
  Cooldowns cooldowns_;
  StateSet states_;
  WalkGraph graph_;
};

}  // namespace bmcp
