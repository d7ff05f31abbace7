// Searches for a plan of a core, a small set of vertices, on a list of channels. At most `spare`
// slots of the core may go unserved.
//
// This is a beam search (beam_search.hpp). A state holds each vertex's remaining demand and its
// earliest usable position (model/band_steps.hpp). Positions are packed relative to the earliest of
// them, the base, which serves as the state's time. A state is dropped only
//   - for one with the same remaining demands whose positions are all earlier by the same amount;
//   - when its last move is dominated;
//   - when the vertices' own lists, or a price vector (band_walks.hpp), show in integers that more
//     than `spare` must go unserved;
//   - or when its layer has more than `beam` states.
// Only the last can lose a plan. So if no layer was cut and the search dies, there is none.
//
// The states and the price tests are not shared with CoreSearch. That one prices the time which the
// remaining colors need, and this one prices the channels which the rest of the band can still
// give.
#pragma once

#include <memory>
#include <vector>

#include "bounds/band_walks.hpp"
#include "bounds/beam_search.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class BandSearch {
 public:
  // Each table must have its vectors and this width, and lie within the core. `scale` is about
  // what one channel is worth in their prices, which only the ranking uses.
  BandSearch(const Network& network, const std::vector<int>& core,
             const std::vector<std::shared_ptr<BandWalks>>& tables, int scale, int width, int spare,
             int beam, uint64_t seed);

  // Does about `budget` more work. It returns true once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // Returns the core's plan, which is empty unless the search has ended and found one.
  Plan plan() const;
  bool is_refuted() const { return search_.was_exhaustive() && !search_.has_succeeded(); }

  // Returns, for each table, a bit for each vector that the refutation rests on.
  std::vector<uint32_t> pruning_vectors() const;

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return search_.work(); }

 private:
  using Node = BeamSearch<int>::Node;

  struct Pricing {
    std::shared_ptr<BandWalks> table;
    std::vector<int> indices;  // in the core, of the table's vertices
    std::vector<int> members;  // by vertex of the core: its index in the table, or -1
    Lanes allowance;           // the most that the spare demand can be worth
    Lanes total;               // the price of the remaining demands of the state being expanded
    uint32_t pruners = 0;      // a bit for each lane that was the reason to drop a state
  };

  void add_pricing(const std::shared_ptr<BandWalks>& table, const std::vector<int>& core);
  void expand(int parent, const Stop& stop);
  bool survives(int placed, const int16_t* earliest, Ranking& ranking, const Stop& stop);
  int pack(const int16_t* earliest);

  const Kernels& kernels_ = kernels();
  const BandSteps steps_;
  const int size_, padded_, scale_, spare_;
  BeamSearch<int> search_;
  std::vector<int> demands_;
  std::vector<int16_t> capacity_;  // by position and vertex: how many channels it alone could get
  std::vector<Pricing> pricings_;
  int longest_ = 1;  // the longest separation, in positions at the bottom of the band

  int remaining_[BandSteps::kMaxSize] = {};  // of the state being expanded
  std::vector<uint64_t> packed_;
};

}  // namespace bmcp
