// Searches for a coloring of a core, a small set of vertices, within a target span.
//
// This is a beam search (beam_search.hpp). A state holds each vertex's cooldown
// (model/cooldown.hpp) and its remaining demand, and its time is the latest color placed. A state
// is dropped only
//   - for an equal state at an earlier time, which can do all that it can;
//   - when its last move is dominated;
//   - when one vertex alone, or a price vector (price_table.hpp), shows in integers that it cannot
//     finish within the target;
//   - or when its layer has more than `beam` states.
// Only the last can lose a coloring. So if no layer was cut, the search proves a lower bound.
#pragma once

#include <memory>
#include <vector>

#include "bounds/beam_search.hpp"
#include "bounds/price_table.hpp"

namespace bmcp {

class CoreSearch {
 public:
  // Each table's subset must lie within the core.
  CoreSearch(const Problem& problem, const std::vector<int>& core,
             const std::vector<std::shared_ptr<PriceTable>>& tables, Color target, int beam,
             uint64_t seed);

  // Does about `budget` more work. It returns true once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return search_.work(); }

  // Once the search has ended, these give the core's coloring and a lower bound on its span. The
  // coloring is empty if none was found, and the bound is 0 if none was proved.
  Coloring coloring() const;
  Color lower_bound() const;

  // Returns, for each table, the vectors that the lower bound rests on, as 16 * block + lane.
  std::vector<std::vector<int>> pruning_vectors() const;

 private:
  using Node = BeamSearch<Color>::Node;

  // The search keeps a tally for each block of price vectors.
  struct Tally {
    Lanes total;  // the price of the remaining demands of state number `counted_at`
    int64_t counted_at = -1;
    uint32_t pruners = 0;  // a bit for each lane that was the reason to drop a state
  };
  struct Pricing {
    std::shared_ptr<PriceTable> table;
    std::vector<int> indices;    // in the core, of the table's vertices; padded with the first
    std::vector<int> members;    // by vertex of the core: its index in the table, or -1
    std::vector<Tally> tallies;  // by block
  };

  // A field says where a remaining demand is packed, in as many bits as the full demand needs.
  struct Field {
    int word, shift;
    uint64_t mask;
  };

  static std::vector<Field> demand_fields(const std::vector<int>& demands, int first_word);
  void add_pricing(const std::shared_ptr<PriceTable>& table, const std::vector<int>& core);
  void expand(int parent, const Stop& stop);
  bool survives(const Node& child, Ranking& ranking, const Stop& stop);
  Color finish_of_own_colors(const Node& child) const;
  int locate_child(Pricing& pricing, const Stop& stop);
  Color overshoot_by_prices(const Node& child, Pricing& pricing, size_t index, int id,
                            Lanes& slack);

  const Kernels& kernels_ = kernels();
  const Cooldowns cooldowns_;
  const std::vector<int> demands_;
  const std::vector<Field> fields_;
  const int size_, num_words_;
  std::vector<Pricing> pricings_;
  const Color target_;
  BeamSearch<Color> search_;
  int num_colors_ = 0;
  Color least_overshoot_;   // the least bound among the states that could not finish
  int64_t num_states_ = 0;  // how many have been expanded

  // The rest describes the state being expanded, and its latest child.
  alignas(64) int cooldown_[Cooldowns::kMaxSize], child_cooldown_[Cooldowns::kMaxSize];
  int remaining_[Cooldowns::kMaxSize];
  std::vector<int> crowded_;  // the vertices whose own colors might soon overrun the target
  std::vector<uint64_t> packed_;
};

}  // namespace bmcp
