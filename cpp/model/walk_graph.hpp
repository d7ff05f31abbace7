// A WalkGraph has states and moves. A move places a color of one vertex and takes some time, and
// each walk from state 0 to a final state stands for a schedule.
#pragma once

#include <cstdint>
#include <vector>

#include "simd/kernels.hpp"

namespace bmcp {

struct WalkGraph {
  // This stands for the best gain from or to a state that no walk connects.
  static constexpr int64_t kNoWalk = INT64_MIN / 4;

  WalkGraph() = default;
  WalkGraph(int size, int longest_time) : num_vertices(size), longest(longest_time) {}

  int num_vertices = 0;
  int longest = 1;  // no move takes more time
  int num_states = 0;
  std::vector<uint32_t> first_move{0};
  std::vector<Move> moves;
  std::vector<bool> is_final;  // empty if a walk may end anywhere

  struct Moves {
    const Move *first, *last;
    const Move* begin() const { return first; }
    const Move* end() const { return last; }
  };
  Moves moves_from(int state) const {
    return {moves.data() + first_move[state], moves.data() + first_move[state + 1]};
  }
  bool may_end_at(int state) const { return is_final.empty() || is_final[state]; }

  // Gives the moves added since the last call to the next state.
  void close_state() { first_move.push_back(static_cast<uint32_t>(moves.size())); }
};

}  // namespace bmcp
