#include "bounds/oracle.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr size_t kMaxCycles = 12;  // each becomes a row of the LP, so only the steepest are kept

// These limits keep every sum far inside 64 bits: a pass adds at most one gain for each of under
// 2^24 states.
constexpr int64_t kMaxGain = int64_t{1} << 36;
constexpr int kMaxStates = 1 << 24;

using Policy = std::vector<const Move*>;  // the best move from each state, or null to stop

// Policies change only on a strict improvement, so each of their cycles gains.
std::vector<Walk> cycles_of(const Policy& policy, size_t num_vertices) {
  std::vector<Walk> cycles;
  std::vector<int> visitor(policy.size(), -1);
  for (int start = 0; start < static_cast<int>(policy.size()); ++start) {
    int state = start;
    for (; visitor[state] < 0 && policy[state]; state = policy[state]->target)
      visitor[state] = start;
    if (visitor[state] != start) continue;
    Walk cycle{std::vector<int>(num_vertices)};
    const int entry = state;
    do {
      ++cycle.counts[policy[state]->vertex];
      cycle.time += policy[state]->time;
      state = policy[state]->target;
    } while (state != entry);
    cycles.push_back(std::move(cycle));
  }
  return cycles;
}

// Returns the price that the cycle earns per unit of time.
double rate(const Walk& cycle, const std::vector<int64_t>& prices) {
  double total = 0;
  for (size_t v = 0; v < prices.size(); ++v) total += 1.0 * prices[v] * cycle.counts[v];
  return total / cycle.time;
}

void keep_steepest(std::vector<Walk>& cycles, const std::vector<int64_t>& prices) {
  std::vector<std::pair<double, size_t>> order;
  for (size_t i = 0; i < cycles.size(); ++i) order.emplace_back(-rate(cycles[i], prices), i);
  std::sort(order.begin(), order.end());
  std::vector<Walk> kept;
  for (const auto& entry : order) {
    Walk& cycle = cycles[entry.second];
    if (kept.size() < kMaxCycles && (kept.empty() || kept.back().counts != cycle.counts))
      kept.push_back(std::move(cycle));
  }
  cycles = std::move(kept);
}

void require_usable(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale) {
  const int num_states = graph.num_states;
  bool usable = num_states > 0 && num_states < kMaxStates && scale >= 1 &&
                prices.size() == static_cast<size_t>(graph.num_vertices);
  for (size_t v = 0; usable && v < prices.size(); ++v)
    usable = prices[v] >= 0 && prices[v] <= kMaxGain && scale <= kMaxGain / graph.longest;
  if (!usable) throw std::invalid_argument("these prices cannot be tested");
}

Verdict bellman_ford(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale,
                     const Stop& stop) {
  const int num_states = graph.num_states;
  std::vector<int64_t> potential(num_states);
  for (int state = 0; state < num_states; ++state)
    if (!graph.may_end_at(state)) potential[state] = WalkGraph::kNoWalk;
  Policy policy(num_states);
  Verdict verdict;
  for (bool changed = true; changed;) {
    stop.throw_if_due();
    ++verdict.passes;
    changed = false;
    for (int state = num_states - 1; state >= 0; --state) {
      int64_t best = potential[state];
      const Move* choice = nullptr;
      for (const Move& move : graph.moves_from(state)) {
        const int64_t gain = prices[move.vertex] - move.time * scale + potential[move.target];
        choice = gain > best ? &move : choice;
        best = std::max(best, gain);
      }
      const bool reaches_final_state = best >= WalkGraph::kNoWalk / 2;
      if (!choice || !reaches_final_state) continue;
      potential[state] = best;
      policy[state] = choice;
      changed = true;
    }
    verdict.cycles = cycles_of(policy, prices.size());
    if (!verdict.cycles.empty()) {
      keep_steepest(verdict.cycles, prices);
      return verdict;
    }
  }
  verdict.best_gain = potential[0];
  verdict.potentials = std::move(potential);
  verdict.best_path.counts.resize(prices.size());
  for (const Move* move = policy[0]; move; move = policy[move->target]) {
    ++verdict.best_path.counts[move->vertex];
    verdict.best_path.time += move->time;
  }
  return verdict;
}

// Lowers the prices of the cycle's vertices in proportion, until it no longer gains.
void level(const Walk& cycle, std::vector<int64_t>& prices, int64_t scale) {
  const double ratio = scale / rate(cycle, prices);
  if (ratio >= 1) return;
  for (size_t v = 0; v < prices.size(); ++v)
    if (cycle.counts[v]) prices[v] = static_cast<int64_t>(prices[v] * ratio);
}

}  // namespace

Verdict test_prices(const WalkGraph& graph, const std::vector<int64_t>& prices, int64_t scale,
                    int extra_rounds, const Stop& stop) {
  require_usable(graph, prices, scale);
  Verdict verdict = bellman_ford(graph, prices, scale, stop);
  std::vector<int64_t> lowered = prices;
  for (size_t leveled = 0; extra_rounds > 0 && leveled < verdict.cycles.size(); --extra_rounds) {
    for (; leveled < verdict.cycles.size(); ++leveled)
      level(verdict.cycles[leveled], lowered, scale);
    Verdict next = bellman_ford(graph, lowered, scale, stop);
    verdict.passes += next.passes;
    verdict.cycles.insert(verdict.cycles.end(), next.cycles.begin(), next.cycles.end());
  }
  return verdict;
}

}  // namespace bmcp
