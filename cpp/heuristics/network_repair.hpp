// Repairs an assignment on a list of channels, by min-conflicts search with breakout weights.
// breakout.hpp defines slots, ties and clashes. Clashes are tracked exactly, so an assignment that
// has none is a plan. A failure to reach one proves nothing.
//
// Each slot in a clash moves to its cheapest position, and a duplex group moves as one. A clash
// costs more the deeper it is, that is, the further its two channels fall short of their
// separation.
//
// An objective adds a charge for each slot that is unserved, or for each current channel that is
// given up. While more slots are charged than the caller allows, the charges rise at a local
// minimum as the weights do.
#pragma once

#include <map>
#include <vector>

#include "heuristics/breakout.hpp"
#include "model/network.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

enum class Charge { kNothing, kDropping, kRetuning };

class NetworkRepair : public Breakout<NetworkRepair, BandReach> {
 public:
  // Keeps a reference to the network. Starts with nothing placed and every position open.
  // Throws std::overflow_error if the costs would not fit in 32 bits.
  NetworkRepair(const Network& network, Charge charge, uint64_t seed);

  // Closes the positions that `open` does not mark, and unplaces the slots that are on them.
  void set_open(const std::vector<uint8_t>& open);

  // Gives the vertices these positions. The next `run` places each slot whose position is closed or
  // unusable, or which is unserved and may not be.
  void assign(const std::vector<int>& vertices, const Plan& positions);

  // Does as Breakout::protect does, and also resets the charges. While any vertices are protected,
  // the search drops no slot that it could place.
  void protect(const std::vector<int>& vertices, int factor);

  // Does about `budget` more work. It returns true as soon as nothing clashes and at most
  // `max_charged` slots are charged.
  bool run(int max_charged, int64_t budget, const Stop& stop);

  Plan plan() const;
  int num_charged() const { return num_charged_; }

 private:
  friend Breakout;

  // A ban is added to a cost up to three times, to rule out a position that is unusable, closed, or
  // the one being left. Real costs stay below half of a ban, so that the sum fits in 32 bits.
  static constexpr int32_t kBan = 1 << 29, kMaxCost = kBan / 2, kMaxCharge = kBan / 8;

  std::vector<Extent> list_extents(int separation) const;
  void add_ties();
  int find_tie(int v, int u) const;
  int32_t* costs(int v) { return &costs_[static_cast<size_t>(v) * stride_]; }
  int32_t clash_cost(int tie, int position, int other) const;
  int32_t bonus(int v, int position) const;
  void spread(int v, int position, int first_tie, int end_tie, int32_t factor);
  void spread_along(int slot, int tie) {
    if (positions_[slot] != kUnserved)
      spread(slots_[slot].vertex, positions_[slot], tie, tie + 1, 1);
  }
  void lift(int slot);
  void place(int slot, int position);
  void note_clashes(int slot, int position);

  int resting_charge() const { return resting_weight_ * charge_step_; }
  void set_charge(int v, int charge);
  void update_charged(int v, int kept_change);
  bool may_drop(int v) const;
  bool is_charged(int slot) const;

  bool prefers_dropping(int64_t charge, int64_t best_cost, bool is_new) const;
  bool improve(int slot, bool is_new);
  bool improve_group(const Group& group, bool is_new);
  bool place_unplaced(const Stop& stop);
  void list_movers(bool with_charged);
  void sweep(int max_charged, const Stop& stop);
  void leave_minimum(bool has_too_many_charged);

  const Kernels& kernels_ = kernels();
  const Network& network_;
  const Charge charge_kind_;
  const int stride_;  // the length of a row of costs_
  int shift_ = 0;     // channels and separations lose this many bits in the depth of a clash
  int base_cost_;     // of a clash, before its depth is added
  int charge_step_;   // what a conflict costs for each unit of weight, and how much a charge rises
  int open_end_;      // one past the last open position
  bool is_protecting_ = false;

  std::vector<int32_t> coordinates_;            // by position: its channel, in steps of depth
  std::map<int, std::vector<Extent>> extents_;  // by separation and position
  std::vector<int32_t> costs_;  // by vertex and position: what a channel there would cost
  std::vector<uint8_t> open_;
  std::vector<int> positions_;  // by slot

  // Each vertex has a charge, a number of slots that could be free of it, and a number that are.
  std::vector<int> charges_, keepable_, kept_;
  std::vector<std::vector<int>> current_;  // by vertex: its positions in the current plan
  std::vector<int> charged_vertices_;      // may hold some that are no longer charged
  std::vector<uint8_t> is_in_charged_;
  int num_charged_ = 0;
};

}  // namespace bmcp
