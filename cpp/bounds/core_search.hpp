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

#include "bounds/price_table.hpp"
#include "bounds/ranking.hpp"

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

  // Of the core, once the search has ended: a coloring, or none, and a lower bound, or 0.
  Coloring coloring() const;
  Color lower_bound() const;

  // For each table, the vectors that the lower bound rests on, as 16 * block + lane.
  std::vector<std::vector<int>> pruning_vectors() const;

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
  struct Tally {
    Lanes total;  // the price of the remaining demands of state number `counted_at`
    int64_t counted_at = -1;
    uint32_t pruners = 0;  // a bit for each lane that was the reason to drop a state
  };
  struct Pricing {
    std::shared_ptr<PriceTable> table;
    std::vector<int> positions;  // in the core, of the table's vertices; padded with the first
    std::vector<int> local;      // the inverse, or -1
    std::vector<Tally> tallies;  // by block
  };

  // Where a remaining demand is packed, in as many bits as the full demand needs.
  struct Field {
    int word, shift;
    uint64_t mask;
  };

  static std::vector<Field> demand_fields(const std::vector<int>& demands, int first_word);
  int depth() const { return static_cast<int>(trail_.size()); }
  std::vector<int> walk_to(int depth, int id) const;
  void expand(int parent, const Stop& stop);
  bool survives(const Node& child, Ranking& ranking, const Stop& stop);
  Color finish_of_own_colors(const Node& child) const;
  int locate_child(Pricing& pricing, const Stop& stop);
  Color overshoot_by_prices(const Node& child, Pricing& pricing, size_t index, int id,
                            Lanes& slack);
  void cut_next_layer();

  const Kernels& kernels_ = kernels();
  const Cooldowns cooldowns_;
  const std::vector<int> demands_;
  const std::vector<Field> fields_;
  const int size_, num_words_;
  std::vector<Pricing> pricings_;
  const Color target_;
  const size_t width_;
  const uint64_t seed_;

  Layer current_, next_, spare_;
  size_t num_expanded_ = 0;
  std::vector<std::vector<Step>> trail_;
  float max_pressure_;       // above it, a state is sure to be cut from the next layer
  Color earliest_time_ = 1;  // in the current layer
  int num_colors_ = 0;
  bool cut_ = false, ended_ = false;
  Color least_overshoot_;  // the least bound among the states that could not finish
  int64_t work_ = 0, num_states_ = 0;

  // Of the state being expanded.
  alignas(64) int cooldown_[Cooldowns::kMaxSize], child_cooldown_[Cooldowns::kMaxSize];
  int remaining_[Cooldowns::kMaxSize];
  std::vector<int> crowded_;  // the vertices whose own colors might soon overrun the target
  std::vector<uint64_t> packed_;
};

}  // namespace bmcp
