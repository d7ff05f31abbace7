#include "bounds/independent_set.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

class Set {
 public:
  void add(int i) { words_[i / 64] |= uint64_t{1} << i % 64; }
  void remove(int i) { words_[i / 64] &= ~(uint64_t{1} << i % 64); }

  // Returns the lowest member, or -1.
  int first() const {
    for (int i = 0; i < kWords; ++i)
      if (words_[i]) return 64 * i + __builtin_ctzll(words_[i]);
    return -1;
  }

  // Returns the members that are inside the other set, or those that are outside it.
  Set select(const Set& other, bool inside) const {
    Set result;
    for (int i = 0; i < kWords; ++i)
      result.words_[i] = words_[i] & (inside ? other.words_[i] : ~other.words_[i]);
    return result;
  }

 private:
  static constexpr int kWords = kMaxIndependentSetVertices / 64;
  uint64_t words_[kWords] = {};
};

// The search names each vertex by its rank in order of decreasing weight, so the first member of a
// set is its heaviest.
class Search {
 public:
  Search(const Problem& problem, const std::vector<int64_t>& weights, int64_t floor,
         int64_t max_nodes, const Stop& stop)
      : order_(weights.size()),
        adjacent_(weights.size()),
        best_(floor),
        max_nodes_(max_nodes),
        stop_(stop) {
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(),
                     [&](int u, int v) { return weights[u] > weights[v]; });
    std::vector<int> rank(order_.size());
    for (int i = 0; i < problem.size(); ++i) rank[order_[i]] = i;
    Set priced;
    for (int i = 0; i < problem.size(); ++i) {
      weights_.push_back(weights[order_[i]]);
      everyone_.add(i);
      if (weights_[i] > 0) priced.add(i);
      for (const Neighbor& near : problem.neighbors(order_[i])) adjacent_[i].add(rank[near.vertex]);
    }
    branch(priced, 0);
  }

  HeavySets result;

 private:
  void branch(Set candidates, int64_t weight) {
    if (++result.nodes % 1024 == 0) stop_.throw_if_due();
    if (candidates.first() < 0 && weight > best_) record(weight);
    std::vector<std::pair<int, int64_t>> covered;  // a vertex, and the bound up to its clique
    int64_t bound = weight;
    for (Set rest = candidates; rest.first() >= 0;) {
      bound += weights_[rest.first()];
      for (Set clique = rest; clique.first() >= 0;) {
        const int i = clique.first();
        if (bound > best_) covered.emplace_back(i, bound);
        rest.remove(i);
        clique = clique.select(adjacent_[i], true);
      }
    }
    for (; !covered.empty() && covered.back().second > best_; covered.pop_back()) {
      if (result.nodes > (result.sets.empty() ? max_nodes_ : max_nodes_ / 100)) {
        result.exhaustive = false;
        return;
      }
      const int i = covered.back().first;
      candidates.remove(i);
      chosen_.push_back(i);
      branch(candidates.select(adjacent_[i], false), weight + weights_[i]);
      chosen_.pop_back();
    }
  }

  // Fills the chosen set up to a maximal one.
  void record(int64_t weight) {
    std::vector<int> members;
    Set free = everyone_;
    const auto take = [&](int i) {
      members.push_back(order_[i]);
      free.remove(i);
      free = free.select(adjacent_[i], false);
    };
    for (int i : chosen_) take(i);
    while (free.first() >= 0) {
      weight += weights_[free.first()];
      take(free.first());
    }
    best_ = weight;
    std::sort(members.begin(), members.end());
    result.sets.push_back(std::move(members));
  }

  std::vector<int> order_, chosen_;
  std::vector<Set> adjacent_;
  std::vector<int64_t> weights_;
  Set everyone_;
  int64_t best_, max_nodes_;
  const Stop& stop_;
};

}  // namespace

HeavySets heavy_independent_sets(const Problem& problem, const std::vector<int64_t>& weights,
                                 int64_t floor, int64_t max_nodes, const Stop& stop) {
  const auto out_of_range = [](int64_t weight) { return weight < 0 || weight > int64_t{1} << 50; };
  if (problem.size() > kMaxIndependentSetVertices ||
      weights.size() != static_cast<size_t>(problem.size()) ||
      std::any_of(weights.begin(), weights.end(), out_of_range))
    throw std::invalid_argument("these weights cannot be searched");
  return Search(problem, weights, floor, max_nodes, stop).result;
}

}  // namespace bmcp
