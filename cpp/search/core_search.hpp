// Searches for a coloring of a vertex subset, the core, within a target span.
//
// Layer i holds the states (cooldowns, remaining demands) after i colors. A state is dropped only
//   - for an equal state at an earlier time, which can do all that it can;
//   - when its last move is dominated (cooldown.hpp);
//   - when one vertex alone, or a price vector (price_table.hpp), shows in integers that it cannot
//     finish within the target;
//   - or when its layer is wider than `width`.
// Only the last can lose a coloring. So if no layer was cut, the search proves a lower bound.
#pragma once

#include <memory>
#include <vector>

#include "search/price_table.hpp"

namespace bmcp {

class CoreSearch {
 public:
  // Each table's subset must lie within the core.
  CoreSearch(const Problem& problem, const std::vector<int>& core,
             const std::vector<std::shared_ptr<PriceTable>>& tables, Color target, int width,
             uint64_t seed);

  // Does about `budget` more work. True once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // In units of roughly a nanosecond, but repeatable.
  int64_t work() const { return work_; }
  int64_t num_states() const { return num_states_; }
  int depth() const { return static_cast<int>(trail_.size()); }

  // Of the core, once the search has ended: a coloring, or none, and a lower bound, or 0.
  Coloring coloring() const;
  Color lower_bound() const;

 private:
  struct Step {
    int parent, vertex;
  };
  struct Node {
    Color time;
    Step step;
    float pressure;  // the lower, the more promising
  };
  struct Layer {
    StateSet states;
    std::vector<Node> nodes;
  };
  struct Pricing {
    Lanes total;  // of the remaining demands of the state being expanded
    std::shared_ptr<PriceTable> table;
    std::vector<int> positions;  // in the core, of the table's vertices
    std::vector<int> local;      // the inverse, or -1
    std::vector<uint64_t> state;
    uint64_t hash;
    int shift;
  };

  void expand(int parent, const Stop& stop);
  bool weigh(Node& child, const Stop& stop);
  void cut_next_layer();

  const Kernels& kernels_ = kernels();
  const int size_;
  const Separations separations_;
  std::vector<int> demands_;
  const Packing packing_;
  std::vector<Pricing> pricings_;
  const Color target_;
  const size_t width_;
  const uint64_t seed_;
  float softness_;

  Layer current_, next_, spare_;
  size_t num_expanded_ = 0;
  std::vector<std::vector<Step>> trail_;
  float max_pressure_;
  int num_colors_ = 0;
  bool cut_ = false, ended_ = false;
  Color least_overshoot_;  // the least bound among the states that could not finish
  int64_t work_ = 0, num_states_ = 0;

  // Cooldowns, then remaining demands.
  std::vector<int> parent_, child_;
  std::vector<int> open_;
  std::vector<uint64_t> packed_;
};

}  // namespace bmcp
