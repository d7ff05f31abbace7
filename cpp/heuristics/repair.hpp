// Repairs a complete assignment of colors, by min-conflicts search with breakout weights.
// breakout.hpp defines slots, ties and clashes. Clashes are tracked exactly, so an assignment that
// has none is a coloring. A failure to reach one proves nothing.
//
// Each slot in a clash moves to its cheapest color. A clash costs more the deeper it is, that is,
// the further its two colors fall short of their separation, so that colors can slide apart. Where
// separations are short, the last clashes are left to a tabu search on the same costs.
#pragma once

#include <vector>

#include "heuristics/breakout.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class Repair : public Breakout<Repair, Reach> {
 public:
  // Keeps a reference to the problem. Starts with nothing placed, at a span of `capacity`.
  // A cyclic band wraps around, so that its coloring can be repeated; its span is fixed.
  Repair(const Problem& problem, int capacity, bool cyclic, uint64_t seed);

  // Returns the number of entries in the cost table, which is nearly all of the memory.
  static int64_t table_size(const Problem& problem, Color capacity);

  // Unplaces the colors above `span`, which may be anything up to the capacity.
  void set_span(int span);

  // Gives the vertices these colors. Those outside the span are left for `run` to place.
  void assign(const std::vector<int>& vertices, const Coloring& colors);

  // Does about `budget` more work. It returns true as soon as the assignment is a coloring.
  bool run(int64_t budget, const Stop& stop);

  Coloring coloring() const;
  int num_slots() const { return problem_.num_slots(); }

 private:
  friend Breakout;

  // An option moves a slot to a color, which lowers the cost by `gain`.
  struct Option {
    int slot, color;
    int32_t gain;
  };
  // A vertex may not return to a color that it has lately left.
  struct Tabu {
    int vertex, color, steps_left;
  };
  static bool has_short_separations(const Problem& problem);

  int32_t* costs(int v) { return &costs_[static_cast<size_t>(v) * stride_ + margin_]; }
  uint64_t* used(int v) { return &used_[static_cast<size_t>(v) * words_per_row_]; }
  void spread(int color, int first_tie, int num_ties, int32_t factor);
  void spread_along(int slot, int tie) {
    if (colors_[slot]) spread(colors_[slot], tie, 1, 1);
  }
  void lift(int slot);
  bool has_color_near(int v, int color, int separation);
  void place(int slot, int color);
  Option best_option(int slot);
  void take(const Option& option);
  void list_movers();
  bool force_step();
  bool sweep(const Stop& stop);
  void leave_minimum();

  const Kernels& kernels_ = kernels();
  const bool cyclic_, is_short_;
  const int capacity_;
  const int margin_;  // the padding at each end of a row, which lets costs spread past the span
  const int stride_, words_per_row_;  // the length of a row of costs_, and of used_
  const int base_cost_;               // of a clash, before its depth is added
  int span_;

  std::vector<int32_t> costs_;  // by vertex and color: what a color there would cost
  std::vector<uint64_t> used_;  // by vertex: a bit for each of its colors
  std::vector<int> colors_;     // by slot; 0 while it is unplaced
  std::vector<Tabu> tabus_;
};

}  // namespace bmcp
