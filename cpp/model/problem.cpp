#include "model/problem.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

// With these limits, the sum of two separations or two slot numbers fits in an int.
constexpr int kMaxSeparation = 1'000'000'000;
constexpr int kMaxSlots = 1'000'000'000;

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace

Problem::Problem(std::vector<int> demands, std::vector<int> cosite, std::vector<Edge> edges)
    : demands_(std::move(demands)),
      cosite_(std::move(cosite)),
      first_slot_{0},
      edges_(std::move(edges)),
      neighbors_(demands_.size()) {
  require(demands_.size() == cosite_.size(), "each vertex needs a co-site separation");
  const auto note_separation = [&](int separation) {
    require(separation >= 1 && separation <= kMaxSeparation, "separation out of range");
    max_separation_ = std::max(max_separation_, separation);
  };
  for (int v = 0; v < size(); ++v) {
    require(demand(v) >= 0 && demand(v) <= kMaxSlots - num_slots(), "demand out of range");
    first_slot_.push_back(num_slots() + demand(v));
    note_separation(cosite_[v]);
  }
  Edge previous{-1, -1, 0};
  for (const Edge& edge : edges_) {
    const auto [u, v, separation] = edge;
    require(0 <= u && u < v && v < size(), "edge out of range");
    require(u > previous.first || (u == previous.first && v > previous.second), "edges not sorted");
    note_separation(separation);
    neighbors_[u].push_back({v, separation});
    neighbors_[v].push_back({u, separation});
    previous = edge;
  }
}

int Problem::separation(int u, int v) const {
  if (u == v) return cosite_[u];
  const auto& list = neighbors_[u];
  const auto found = std::partition_point(list.begin(), list.end(),
                                          [v](const Neighbor& near) { return near.vertex < v; });
  return found != list.end() && found->vertex == v ? found->separation : 0;
}

std::vector<int> Problem::matrix(const std::vector<int>& vertices) const {
  std::vector<int> result;
  result.reserve(vertices.size() * vertices.size());
  for (int u : vertices)
    for (int v : vertices) result.push_back(separation(u, v));
  return result;
}

void Problem::require_vertices(const std::vector<int>& vertices) const {
  int previous = -1;
  for (int v : vertices) {
    require(previous < v && v < size(), "vertices must be in range and increasing");
    previous = v;
  }
}

void Problem::require_coloring(const Coloring& coloring) const {
  require(coloring.size() == static_cast<size_t>(num_slots()), "each slot needs a color");
  for (Color color : coloring) require(color >= 1, "colors start at 1");
}

std::vector<int> indices_of(const std::vector<int>& subset, const std::vector<int>& core) {
  std::vector<int> indices;
  for (int v : subset) {
    const auto found = std::lower_bound(core.begin(), core.end(), v);
    require(found != core.end() && *found == v, "table outside the core");
    indices.push_back(static_cast<int>(found - core.begin()));
  }
  return indices;
}

}  // namespace bmcp
