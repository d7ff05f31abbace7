#include "bounds/refinement.hpp"

#include <stdexcept>

#include "bounds/oracle.hpp"

namespace bmcp {

WalkGraph count_vertex(const WalkGraph& graph, int vertex, int demand, const Stop& stop) {
  const int64_t result_size =
      (demand + int64_t{1}) * static_cast<int64_t>(graph.moves.size() + graph.num_states);
  if (demand < 1 || graph.num_states < 1 || result_size >= 1 << 30)
    throw std::invalid_argument("this vertex cannot be counted");
  WalkGraph result(graph.num_vertices, graph.longest);
  struct Counted {
    int state, count;
  };
  // States are numbered as they are reached, so that most moves lead to a higher number.
  std::vector<Counted> states{{0, 0}};
  std::vector<int> numbers(static_cast<size_t>(graph.num_states) * (demand + 1), -1);
  numbers[0] = 0;
  for (size_t next = 0; next < states.size(); ++next) {
    if (next % 4096 == 0) stop.throw_if_due();
    const auto [state, count] = states[next];
    for (const Move& move : graph.moves_from(state)) {
      const int after = count + (move.vertex == vertex && count < demand);
      int& number = numbers[static_cast<size_t>(move.target) * (demand + 1) + after];
      if (number < 0) {
        number = static_cast<int>(states.size());
        states.push_back({move.target, after});
      }
      result.moves.push_back({number, move.vertex, move.time});
    }
    result.close_state();
    result.is_final.push_back(count == demand && graph.may_end_at(state));
  }
  result.num_states = static_cast<int>(states.size());
  return result;
}

Pruned prune(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale,
             int64_t least_gain, const Stop& stop) {
  const Verdict verdict = test_prices(graph, prices, scale, 0, stop);
  if (!verdict.cycles.empty()) throw std::invalid_argument("the prices let a cycle gain");
  Pruned result{{graph.num_vertices, graph.longest}, verdict.passes};
  WalkGraph& kept = result.graph;
  if (verdict.best_gain < least_gain) return result;

  // These hold the best gain of a walk after each state, and of one before it.
  const std::vector<int64_t>& after = verdict.potentials;
  std::vector<int64_t> before(graph.num_states, WalkGraph::kNoWalk);
  const auto gain_with = [&](int state, const Move& move) {
    return before[state] + prices[move.vertex] - move.time * scale;
  };
  const auto is_needed = [&](int state, const Move& move) {
    return gain_with(state, move) + after[move.target] >= least_gain;
  };
  std::vector<bool> has_risen(graph.num_states);
  before[0] = 0;
  has_risen[0] = true;
  for (bool changed = true; changed; ++result.passes) {
    stop.throw_if_due();
    changed = false;
    for (int state = 0; state < graph.num_states; ++state) {
      if (!has_risen[state]) continue;
      has_risen[state] = false;
      for (const Move& move : graph.moves_from(state))
        if (gain_with(state, move) > before[move.target] && is_needed(state, move)) {
          before[move.target] = gain_with(state, move);
          has_risen[move.target] = changed = true;
        }
    }
  }

  std::vector<int> numbers(graph.num_states);
  for (int state = 0; state < graph.num_states; ++state)
    if (before[state] != WalkGraph::kNoWalk) numbers[state] = kept.num_states++;
  for (int state = 0; state < graph.num_states; ++state) {
    if (before[state] == WalkGraph::kNoWalk) continue;
    for (const Move& move : graph.moves_from(state))
      if (is_needed(state, move))
        kept.moves.push_back({numbers[move.target], move.vertex, move.time});
    kept.close_state();
    kept.is_final.push_back(graph.may_end_at(state) && before[state] >= least_gain);
  }
  return result;
}

}  // namespace bmcp
