#include "search/automaton.hpp"

#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

Separations clipped(const Problem& problem, const std::vector<int>& vertices, int clip) {
  problem.require_vertices(vertices);
  if (vertices.empty() || clip < 1) throw std::invalid_argument("nothing to build from");
  std::vector<int> matrix = problem.matrix(vertices);
  for (int& separation : matrix) separation = std::min(separation, clip);
  return {static_cast<int>(vertices.size()), std::move(matrix)};
}

std::vector<int> ceilings_of(const Separations& separations) {
  std::vector<int> ceilings;
  for (int v = 0; v < separations.size(); ++v) ceilings.push_back(separations.ceiling(v));
  return ceilings;
}

}  // namespace

Automaton::Automaton(const Problem& problem, const std::vector<int>& vertices, int clip,
                     int max_states, const Stop& stop)
    : vertices_(vertices),
      separations_(clipped(problem, vertices, clip)),
      ceilings_(ceilings_of(separations_)),
      everyone_(vertices.size()),
      packing_(ceilings_),
      states_(packing_.num_words()) {
  std::iota(everyone_.begin(), everyone_.end(), 0);
  extend(std::vector<uint64_t>(packing_.num_words()).data(), max_states, stop);
}

bool Automaton::extend(const uint64_t* state, int max_states, const Stop& stop) {
  if (states_.size() > num_closed_) return false;  // an earlier attempt ran out of room
  states_.insert(state, states_.hash(state));
  std::vector<int> cooldown(vertices_.size()), after(vertices_.size());
  std::vector<uint64_t> packed(packing_.num_words());
  for (int source = num_closed_; source < states_.size(); ++source) {
    if (states_.size() > max_states) return false;
    if (source % 1024 == 1023) stop.throw_if_due();
    packing_.unpack(states_[source], cooldown.data());
    for (int v : everyone_) {
      if (separations_.is_dominated(v, cooldown.data(), everyone_)) continue;
      separations_.place(v, cooldown.data(), after.data());
      packing_.pack([&](int u) { return after[u]; }, packed.data());
      const uint64_t hash = states_.hash(packed.data());
      int target = states_.find(packed.data(), hash);
      if (target == StateSet::kAbsent) target = states_.insert(packed.data(), hash);
      moves_.push_back({target, v, cooldown[v]});
    }
    first_move_.push_back(static_cast<uint32_t>(moves_.size()));
  }
  num_closed_ = states_.size();
  return true;
}

}  // namespace bmcp
