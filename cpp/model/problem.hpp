// A Problem is an instance as the C++ code sees it. Each vertex 0..n-1 stands for a cell and
// demands some number of colors. The colors at the two ends of an edge must differ by at least its
// separation, and those of one vertex by at least its co-site separation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace bmcp {

using Color = int64_t;

// A coloring lists the colors of vertex 0 in increasing order, then those of vertex 1, and so on.
// Each entry is a slot, which is one unit of demand.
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

  // The neighbours are in increasing order, and v itself is not among them.
  const std::vector<Neighbor>& neighbors(int v) const { return neighbors_[v]; }

  // Returns 0 for unrelated vertices, and the co-site separation for u == v.
  int separation(int u, int v) const;

  // Returns the separations among `vertices`, row by row.
  std::vector<int> matrix(const std::vector<int>& vertices) const;

  // These throw std::invalid_argument unless the vertices are in range and increasing, or unless
  // each slot has a color.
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
