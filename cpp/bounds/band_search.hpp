// Searches for a plan of a vertex subset, the core, on a list of channels, in which at most `spare`
// of the demand goes unserved.
//
// Layer i holds the states (earliest positions, remaining demands) after i channels. A state is
// dropped only
//   - for one with the same remaining demands whose positions are all earlier by the same amount;
//   - when its last move is dominated (model/band_steps.hpp);
//   - when the vertices' own lists, or a price vector (band_walks.hpp), show in integers that more
//     than `spare` must go unserved;
//   - or when its layer is wider than `max_states`.
// Only the last can lose a plan. So if no layer was cut and the search dies, there is none.
#pragma once

#include <memory>
#include <vector>

#include "bounds/band_walks.hpp"
#include "bounds/ranking.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class BandSearch {
 public:
  // Each table must have its vectors and this width, and lie within the core. `scale` is about
  // what one channel is worth in their prices, which only the ranking uses.
  BandSearch(const Network& network, const std::vector<int>& core,
             const std::vector<std::shared_ptr<BandWalks>>& tables, int scale, int width, int spare,
             int max_states, uint64_t seed);

  // Does about `budget` more work. True once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // Once the search has ended: the core's plan, or nothing.
  Plan plan() const;
  bool is_refuted() const { return ended_ && !cut_ && current_.nodes.empty(); }

  // For each table, a bit for each vector that the refutation rests on.
  std::vector<uint32_t> pruning_vectors() const;

  // In units of roughly a nanosecond, but repeatable.
  int64_t work() const { return work_; }

 private:
  struct Step {
    int parent, vertex;
  };
  struct Node {
    Step step;
    float pressure;
    int base;  // the earliest position; the packed state counts from it
  };
  struct Layer {
    StateSet states;
    std::vector<Node> nodes;
  };
  struct Pricing {
    std::shared_ptr<BandWalks> table;
    std::vector<int> positions;  // in the core, of the table's vertices
    std::vector<int> local;      // the inverse, or -1
    Lanes allowance;             // the most that the spare demand can be worth
    Lanes total;                 // the price of the remaining demands of the state being expanded
    uint32_t pruners = 0;
  };

  void add_pricing(const std::shared_ptr<BandWalks>& table, const std::vector<int>& core);
  void expand(int parent, const Stop& stop);
  bool survives(int placed, const int16_t* earliest, Ranking& ranking, const Stop& stop);
  int pack(const int16_t* earliest);
  void cut_next_layer();
  void finish_layer();

  const Kernels& kernels_ = kernels();
  const BandSteps steps_;
  const int size_, padded_, scale_, spare_;
  const size_t max_states_;
  const uint64_t seed_;
  std::vector<int> demands_;
  std::vector<int16_t> capacity_;  // by position and vertex: how many channels it alone could get
  std::vector<Pricing> pricings_;
  int longest_ = 1, needed_ = 0;

  Layer current_, next_, scratch_;
  size_t num_expanded_ = 0;
  std::vector<std::vector<Step>> trail_;
  float max_pressure_;
  int earliest_base_ = 0;
  bool cut_ = false, ended_ = false;
  int64_t work_ = 0;

  int remaining_[BandSteps::kMaxSize] = {};  // of the state being expanded
  std::vector<uint64_t> packed_;
};

}  // namespace bmcp
