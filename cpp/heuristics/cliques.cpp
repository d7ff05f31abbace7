#include "heuristics/cliques.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "util/random.hpp"

namespace bmcp {
namespace {

constexpr size_t kMaxNeighbors = 64;  // so that a set of them is one word
constexpr int kCallsPerVertex = 150;  // a dense neighbourhood has exponentially many cliques
constexpr int kStepsPerVertex = 80;   // of a walk; one starts from each vertex with many neighbours
constexpr double kMaxScheduledColors = 300;  // larger demands are thinned to keep estimates cheap

// Runs Bron-Kerbosch with a pivot among the most strongly tied neighbours of one vertex.
class Neighborhood {
 public:
  Neighborhood(const Problem& problem, int center) : center_(center) {
    std::vector<Neighbor> near = problem.neighbors(center);
    const auto strength = [&](Neighbor n) {
      return int64_t{n.separation} * problem.demand(n.vertex);
    };
    std::stable_sort(near.begin(), near.end(),
                     [&](Neighbor a, Neighbor b) { return strength(a) > strength(b); });
    near.resize(std::min(near.size(), kMaxNeighbors));
    adjacent_.resize(near.size());
    uint64_t later = 0, earlier = 0;
    for (size_t i = 0; i < near.size(); ++i) {
      members_.push_back(near[i].vertex);
      (near[i].vertex > center ? later : earlier) |= bit(i);
      for (size_t j = 0; j < i; ++j)
        if (problem.separation(members_[i], members_[j])) {
          adjacent_[i] |= bit(j);
          adjacent_[j] |= bit(i);
        }
    }
    grow(0, later, earlier);
  }

  std::vector<std::vector<int>> cliques;

 private:
  static uint64_t bit(size_t i) { return uint64_t{1} << i; }

  void grow(uint64_t chosen, uint64_t candidates, uint64_t excluded) {
    if (!candidates && !excluded) {
      auto& clique = cliques.emplace_back(1, center_);
      for (; chosen; chosen &= chosen - 1) clique.push_back(members_[__builtin_ctzll(chosen)]);
      std::sort(clique.begin(), clique.end());
      return;
    }
    if (--calls_left_ < 0) return;
    uint64_t covered = 0;
    for (uint64_t rest = candidates | excluded; rest; rest &= rest - 1) {
      const uint64_t reached = candidates & adjacent_[__builtin_ctzll(rest)];
      if (__builtin_popcountll(reached) > __builtin_popcountll(covered)) covered = reached;
    }
    for (uint64_t rest = candidates & ~covered; rest; rest &= rest - 1) {
      const int i = __builtin_ctzll(rest);
      grow(chosen | bit(i), candidates & adjacent_[i], excluded & adjacent_[i]);
      candidates &= ~bit(i);
      excluded |= bit(i);
    }
  }

  int center_, calls_left_ = kCallsPerVertex;
  std::vector<int> members_;
  std::vector<uint64_t> adjacent_;
};

// Finds a clique of much demand around one vertex, by tabu search. Each step adds a vertex that is
// adjacent to all members, or else to all but one, whose place it takes.
class CliqueWalk {
 public:
  explicit CliqueWalk(const Problem& problem)
      : problem_(problem), adjacent_members_(problem.size()), banned_until_(problem.size()) {}

  std::vector<int> around(int center, int steps) {
    Random random(center);
    std::vector<int> best;
    int64_t best_weight = 0;
    change(center, 1);
    for (const int end = step_ + steps; step_ < end; ++step_) {
      const int size = static_cast<int>(members_.size());
      int chosen = -1;
      int64_t best_rank = -1;
      for (const Neighbor& near : problem_.neighbors(center)) {
        const int v = near.vertex, missing = size - adjacent_members_[v];
        if (missing > 1 || banned_until_[v] > step_) continue;
        const int64_t rank =
            ((missing == 0) * kAdding + problem_.demand(v)) * 64 + random.below(64);
        if (rank > best_rank) {
          chosen = v;
          best_rank = rank;
        }
      }
      if (chosen < 0) continue;
      for (int member : std::vector(members_))
        if (!problem_.separation(member, chosen)) change(member, -1);
      change(chosen, 1);
      if (weight_ > best_weight) {
        best = members_;
        best_weight = weight_;
      }
    }
    while (!members_.empty()) change(members_.back(), -1);
    step_ += kTenure;
    std::sort(best.begin(), best.end());
    return best;
  }

 private:
  static constexpr int kTenure = 7;  // steps for which a vertex that has left may not return
  static constexpr int64_t kAdding = int64_t{1}
                                     << 32;  // above any demand, so adding beats swapping

  void change(int v, int sign) {
    if (sign > 0)
      members_.push_back(v);
    else
      members_.erase(std::find(members_.begin(), members_.end(), v));
    banned_until_[v] = sign > 0 ? INT32_MAX : step_ + kTenure;
    weight_ += sign * problem_.demand(v);
    for (const Neighbor& near : problem_.neighbors(v)) adjacent_members_[near.vertex] += sign;
  }

  const Problem& problem_;
  std::vector<int> members_, adjacent_members_, banned_until_;
  int64_t weight_ = 0;
  int step_ = 0;
};

// Returns the time that a greedy schedule takes. It always places the vertex that is ready first,
// but favours by `urgency` those with much left to do.
double greedy_time(const std::vector<int>& matrix, std::vector<int> remaining, double urgency) {
  const int size = static_cast<int>(remaining.size());
  std::vector<int> cooldown(size);
  for (double time = 0;;) {
    int next = -1;
    double best = INFINITY;
    for (int v = 0; v < size; ++v) {
      const double rank = cooldown[v] - urgency * remaining[v] * matrix[v * size + v];
      if (remaining[v] && rank < best) {
        best = rank;
        next = v;
      }
    }
    if (next < 0) return time;
    const int wait = cooldown[next];
    time += wait;
    --remaining[next];
    for (int v = 0; v < size; ++v)
      cooldown[v] = std::max(cooldown[v] - wait, matrix[next * size + v]);
  }
}

// Returns the span that a quick greedy schedule of the vertices alone needs. Any schedule can only
// overestimate it, so the better of a low and a high urgency counts.
double estimate_span(const Problem& problem, const std::vector<int>& vertices) {
  double total = 0;
  for (int v : vertices) total += problem.demand(v);
  const double thinning = std::max(1.0, total / kMaxScheduledColors);
  std::vector<int> demands;
  for (int v : vertices)
    demands.push_back(static_cast<int>(std::ceil(problem.demand(v) / thinning)));
  const std::vector<int> matrix = problem.matrix(vertices);
  return 1 + thinning *
                 std::min(greedy_time(matrix, demands, 0.02), greedy_time(matrix, demands, 0.08));
}

}  // namespace

std::vector<int> clique_around(const Problem& problem, int center, int steps) {
  problem.require_vertices({center});
  return CliqueWalk(problem).around(center, steps);
}

std::vector<std::pair<double, std::vector<int>>> heavy_cliques(const Problem& problem, int begin,
                                                               int end, size_t limit,
                                                               const Stop& stop) {
  if (begin < 0 || end > problem.size()) throw std::invalid_argument("vertex out of range");
  std::vector<std::pair<double, std::vector<int>>> found;
  std::optional<CliqueWalk> walk;
  for (int v = begin; v < end; ++v) {
    stop.throw_if_due();
    Neighborhood neighborhood(problem, v);
    // The strongest ties alone miss the large cliques of weak ones.
    if (problem.neighbors(v).size() > kMaxNeighbors) {
      if (!walk) walk.emplace(problem);
      neighborhood.cliques.push_back(walk->around(v, kStepsPerVertex));
    }
    for (auto& clique : neighborhood.cliques) {
      const double estimate = estimate_span(problem, clique);
      found.emplace_back(estimate, std::move(clique));
    }
  }
  std::sort(found.rbegin(), found.rend());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  found.resize(std::min(found.size(), limit));
  return found;
}

}  // namespace bmcp
