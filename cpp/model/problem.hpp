// An instance as the C++ core sees it: vertices 0..n-1 with adjacency lists.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace bmcp {

using Color = int64_t;

// The colors of vertex 0 in increasing order, then those of vertex 1, and so on. Each position is
// a slot: one unit of demand.
using Coloring = std::vector<Color>;

struct Neighbor {
  int vertex;
  int separation;
};

struct Edge {
  int first, second, separation;
};

class Problem {
 public:
  // Throws std::invalid_argument on anything that later code could trip over.
  Problem(std::vector<int> demands, std::vector<int> cosite, std::vector<Edge> edges);

  int size() const { return static_cast<int>(demands_.size()); }
  int demand(int v) const { return demands_[v]; }
  int cosite(int v) const { return cosite_[v]; }
  int first_slot(int v) const { return first_slot_[v]; }
  int num_slots() const { return first_slot_.back(); }
  int max_separation() const { return max_separation_; }
  const std::vector<Edge>& edges() const { return edges_; }

  // In increasing order of vertex, without v itself.
  const std::vector<Neighbor>& neighbors(int v) const { return neighbors_[v]; }

  // 0 for unrelated vertices, the co-site separation for u == v.
  int separation(int u, int v) const;

  // The separations among `vertices`, row by row.
  std::vector<int> matrix(const std::vector<int>& vertices) const;

  void require_vertices(const std::vector<int>& vertices) const;
  void require_coloring(const Coloring& coloring) const;

 private:
  std::vector<int> demands_, cosite_, first_slot_;
  std::vector<Edge> edges_;
  std::vector<std::vector<Neighbor>> neighbors_;
  int max_separation_ = 1;
};

// Returns the index of each vertex of `subset` in the increasing list `core`. It throws
// std::invalid_argument if one is missing.
std::vector<int> indices_of(const std::vector<int>& subset, const std::vector<int>& core);

}  // namespace bmcp
