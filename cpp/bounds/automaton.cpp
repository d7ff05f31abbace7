#include "bounds/automaton.hpp"

namespace bmcp {

Automaton::Automaton(const Problem& problem, const std::vector<int>& vertices, int clip,
                     int max_states, const Stop& stop)
    : vertices_(vertices),
      cooldowns_(problem, vertices, clip),
      states_(cooldowns_.num_words()),
      graph_(cooldowns_.size(), cooldowns_.longest()) {
  extend(std::vector<uint64_t>(cooldowns_.num_words()).data(), max_states, stop);
}

bool Automaton::extend(const uint64_t* state, int max_states, const Stop& stop) {
  if (states_.size() > graph_.num_states) return false;  // an earlier attempt ran out of room
  states_.insert(state, states_.hash(state));
  alignas(64) int cooldown[Cooldowns::kMaxSize], after[Cooldowns::kMaxSize];
  uint64_t packed[Cooldowns::kMaxSize / 2];
  for (int source = graph_.num_states; source < states_.size(); ++source) {
    if (states_.size() > max_states) return false;
    if (source % 1024 == 1023) stop.throw_if_due();
    cooldowns_.unpack(states_[source], cooldown);
    for (uint64_t allowed = cooldowns_.moves(cooldown); allowed; allowed &= allowed - 1) {
      const int v = __builtin_ctzll(allowed);
      cooldowns_.place(v, cooldown, after);
      cooldowns_.pack(after, packed);
      const uint64_t hash = states_.hash(packed);
      int target = states_.find(packed, hash);
      if (target == StateSet::kAbsent) target = states_.insert(packed, hash);
      graph_.moves.push_back({target, v, cooldown[v]});
    }
    graph_.close_state();
  }
  graph_.num_states = states_.size();
  return true;
}

}  // namespace bmcp
