#include "bounds/tight_graph.hpp"

#include <queue>
#include <stdexcept>

namespace bmcp {
namespace {

struct Label {
  int64_t gain_before;  // of the best walk to the state
  int potential;        // the most that a walk from it can gain
  size_t first_move = 0, end_move = 0;
};

}  // namespace

WalkGraph tight_graph(const Problem& problem, const std::vector<int>& core, PriceTable& guide,
                      int64_t least_gain, int max_states, const Stop& stop) {
  if (guide.blocks().empty()) throw std::invalid_argument("the guide has no prices");
  const Cooldowns cooldowns(problem, core, problem.max_separation());
  const PriceTable::Block& block = guide.blocks()[0];
  const std::vector<int> indices = guide.indices_in(core);
  std::vector<int64_t> prices(core.size());
  for (size_t i = 0; i < block.prices.size(); ++i) prices[indices[i]] = block.prices[i].at[0];

  alignas(64) int cooldown[Cooldowns::kMaxSize], after[Cooldowns::kMaxSize];
  uint64_t packed[Cooldowns::kMaxSize / 2] = {}, projected[Cooldowns::kMaxSize / 2];
  StateSet states(cooldowns.num_words());
  states.insert(packed, states.hash(packed));
  std::vector<Label> labels{{0, block.potentials[0].at[0]}};
  std::vector<Move> found;
  // A state's outlook is the gain before it plus its potential, and the best outlook goes first. A
  // state whose outlook rises is expanded anew.
  std::priority_queue<std::pair<int64_t, int>> queue;
  queue.emplace(labels[0].potential, 0);
  for (int64_t turn = 1; !queue.empty(); ++turn) {
    if (turn % 1024 == 0) stop.throw_if_due();
    const auto [outlook, source] = queue.top();
    queue.pop();
    if (outlook != labels[source].gain_before + labels[source].potential) continue;
    cooldowns.unpack(states[source], cooldown);
    labels[source].first_move = found.size();
    for (uint64_t allowed = cooldowns.moves(cooldown); allowed; allowed &= allowed - 1) {
      const int v = __builtin_ctzll(allowed);
      const int64_t gain =
          labels[source].gain_before + prices[v] - int64_t{cooldown[v]} * guide.scale();
      if (gain + labels[0].potential < least_gain) continue;  // no potential is above the start's
      cooldowns.place(v, cooldown, after);
      guide.automaton().cooldowns().project(after, indices.data(), projected);
      const int known_as = guide.locate(projected, stop);
      const int potential = block.potentials[known_as].at[0];
      if (gain + potential < least_gain) continue;

      cooldowns.pack(after, packed);
      const uint64_t hash = states.hash(packed);
      int target = states.find(packed, hash);
      if (target == StateSet::kAbsent) {
        target = states.insert(packed, hash);
        labels.push_back({WalkGraph::kNoWalk, potential});
      }
      if (gain > labels[target].gain_before) {
        labels[target].gain_before = gain;
        queue.emplace(gain + labels[target].potential, target);
      }
      found.push_back({target, v, cooldown[v]});
    }
    labels[source].end_move = found.size();
    if (states.size() > max_states || guide.is_full()) return {};
  }

  WalkGraph graph(cooldowns.size(), cooldowns.longest());
  for (const Label& label : labels) {
    graph.moves.insert(graph.moves.end(), found.begin() + label.first_move,
                       found.begin() + label.end_move);
    graph.close_state();
  }
  graph.num_states = states.size();
  return graph;
}

}  // namespace bmcp
