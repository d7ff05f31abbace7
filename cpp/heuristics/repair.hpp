// Local search that removes the conflicts from a complete assignment of colors.
//
// Each conflict costs its edge's weight, and more the closer the two colors are, so that colors
// can slide apart. Colors in conflict move to their cheapest place. When none can gain, the edges
// still in conflict get heavier, which pushes the search out of the local minimum; old weight
// fades. Where separations are short, the last conflicts are left to a tabu search on the same
// costs. Conflicts are tracked exactly, so an assignment with none is a coloring. Failing to reach
// one proves nothing.
#pragma once

#include <vector>

#include "model/problem.hpp"
#include "simd/dispatch.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

class Repair {
 public:
  // Keeps a reference to the problem. Starts with nothing placed, at a span of `capacity`.
  // A cyclic band wraps around, so that its coloring can be repeated; its span is fixed.
  Repair(const Problem& problem, int capacity, bool cyclic, uint64_t seed);

  // The cells in the cost table, which is nearly all of the memory.
  static int64_t table_size(const Problem& problem, Color capacity);

  // Unplaces the colors above `span`, which may be anything up to the capacity.
  void set_span(int span);

  // Gives the vertices these colors. Those outside the span are left for `run` to place.
  void assign(const std::vector<int>& vertices, const Coloring& colors);

  // Makes the edges among `vertices` `factor` times as heavy as the rest, and forgets all other
  // weight and trouble. That protects a good schedule of these vertices.
  void protect(const std::vector<int>& vertices, int factor);

  // Does about `budget` more work. True as soon as the assignment is a coloring.
  bool run(int64_t budget, const Stop& stop);

  Coloring coloring() const;

  // How often each vertex has been in conflict at a local minimum.
  const std::vector<int64_t>& trouble() const { return trouble_; }

  // In units of roughly a nanosecond, but repeatable.
  int64_t work() const { return work_; }
  int num_slots() const { return problem_.num_slots(); }

 private:
  // One direction of an edge or a loop. Its separation and weight are in reaches_.
  struct Tie {
    int vertex, reverse, resting_weight;
  };
  struct Slot {
    int vertex;
    uint32_t version = 0;  // changes with the color, which outdates the slot's conflicts
    bool listed = false;
  };
  struct Option {
    int slot, color;
    int32_t gain;
  };
  // A color that a vertex has lately left.
  struct Tabu {
    int vertex, color, steps_left;
  };
  struct Conflict {
    int first, second, tie;
    uint32_t first_version, second_version;
  };

  int32_t* costs(int v) { return &costs_[static_cast<size_t>(v) * stride_ + margin_]; }
  uint64_t* used(int v) { return &used_[static_cast<size_t>(v) * words_per_row_]; }
  void spread(int color, int first_tie, int num_ties, int32_t factor);
  void lift(int slot);
  bool has_color_near(int v, int color, int separation);
  void place(int slot, int color);
  Option best_option(int slot);
  void take(const Option& option);
  void list_movers();
  bool force_step();
  bool sweep(const Stop& stop);
  void drop_outdated_conflicts();
  void set_weight(int tie, int weight);
  void raise_weights();
  void poll(const Stop& stop);

  const Kernels& kernels_ = kernels();
  const Problem& problem_;
  const bool cyclic_, is_short_;
  const int capacity_, margin_, stride_, words_per_row_;
  const int base_cost_;  // of a conflict, before its depth is added
  const int resting_weight_;
  int span_, max_weight_;
  Random random_;

  std::vector<int> first_tie_;  // by vertex; its loop comes first
  std::vector<Tie> ties_;
  std::vector<Reach> reaches_;
  std::vector<int> raised_ties_;  // those above their resting weight

  std::vector<int32_t> costs_;  // by vertex and color: what a color there would cost
  std::vector<uint64_t> used_;  // by vertex: a bit for each of its colors
  std::vector<Slot> slots_;
  std::vector<int> colors_, unplaced_, movers_;
  std::vector<Conflict> conflicts_;
  std::vector<Tabu> tabus_;
  std::vector<int64_t> trouble_;
  int64_t num_minima_ = 0, work_ = 0, next_poll_ = 0;
};

}  // namespace bmcp
