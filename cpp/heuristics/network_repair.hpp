// Local search on a list of channels. As in repair.hpp, each clash costs its tie's weight, channels
// in a clash move to their cheapest place, and at a local minimum the ties still clashing get
// heavier. A duplex group moves as one.
//
// An objective adds a charge: for each slot that is unserved, or each current channel that is given
// up. While more is charged than the budget allows, the charges rise at a local minimum too.
// Clashes are tracked exactly, so an assignment with none is a plan. Failing proves nothing.
#pragma once

#include <vector>

#include "model/network.hpp"
#include "simd/dispatch.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

enum class Charge { kNothing, kDropping, kRetuning };

class NetworkRepair {
 public:
  // Keeps a reference to the network. Starts with nothing placed and every position open.
  // Throws std::overflow_error if the costs would not fit in 32 bits.
  NetworkRepair(const Network& network, Charge charge, uint64_t seed);

  // Closes the other positions, and unplaces what is on them.
  void set_open(const std::vector<uint8_t>& open);

  // Gives the vertices these positions. `run` places what is closed, or unserved without a charge.
  void assign(const std::vector<int>& vertices, const Plan& positions);

  // Makes the ties among `vertices` `factor` times as heavy as the rest, and forgets all other
  // weight and trouble. That protects a good schedule of these vertices, and what it leaves
  // unserved.
  void protect(const std::vector<int>& vertices, int factor);

  // Does about `budget` more work. True as soon as nothing clashes and at most `max_charged` slots
  // are charged.
  bool run(int max_charged, int64_t budget, const Stop& stop);

  Plan plan() const;
  int num_charged() const { return num_charged_; }

  // How often each vertex has been in a clash, or without any open position, at a local minimum.
  const std::vector<int64_t>& trouble() const { return trouble_; }

  // In units of roughly a nanosecond, but repeatable.
  int64_t work() const { return work_; }

 private:
  // One direction of a pair with a separation or conflicts, or a vertex's loop.
  struct Tie {
    int vertex, reverse, resting_weight;
  };
  struct Slot {
    int vertex;
    uint32_t version = 0;  // changes with the position, which outdates the slot's clashes
    bool listed = false;
  };
  struct Clash {
    int first, second, tie;
    uint32_t first_version, second_version;
  };

  void add_ties();
  int find_tie(int v, int u) const;
  int32_t* costs(int v) { return &costs_[static_cast<size_t>(v) * stride_]; }
  int32_t clash_cost(int tie, int position, int other) const;
  int32_t bonus(int v, int position) const;
  void spread(int v, int position, int first_tie, int end_tie, int32_t factor);
  void lift(int slot);
  void place(int slot, int position);
  void note_clashes(int slot, int position);
  void update_charged(int v, int kept_change);
  bool may_drop(int v) const;
  bool is_charged(int slot) const;
  bool improve(int slot, bool is_new);
  bool improve_group(const Group& group, bool is_new);
  bool place_unplaced(const Stop& stop);
  void sweep(int max_charged, const Stop& stop);
  void drop_outdated_clashes();
  void set_weight(int tie, int weight);
  void set_charge(int v, int charge);
  void raise_weights(bool is_over_budget);
  void fade_weights();
  void poll(const Stop& stop);

  const Kernels& kernels_ = kernels();
  const Network& network_;
  const Problem& problem_;
  const Charge charge_kind_;
  const int stride_;
  int shift_ = 0;  // channels and separations lose this many bits in the depth of a clash
  int base_cost_, resting_weight_, max_weight_, charge_step_, end_;
  bool is_protecting_ = false;
  Random random_;

  std::vector<int32_t> coordinates_;          // by position
  std::vector<std::vector<Extent>> extents_;  // by distinct separation and position
  std::vector<int> first_tie_;                // by vertex; its loop comes first
  std::vector<Tie> ties_;
  std::vector<BandReach> reaches_;  // by tie
  std::vector<int> raised_ties_;

  std::vector<int32_t> costs_;  // by vertex and position: what a channel there would cost
  std::vector<uint8_t> open_;
  std::vector<Slot> slots_;
  std::vector<int> positions_, unplaced_, movers_;
  std::vector<Clash> clashes_;
  // By vertex: the charge, how many slots could be free of it, and how many are.
  std::vector<int> charges_, keepable_, kept_;
  std::vector<std::vector<int>> current_;
  std::vector<int> charged_vertices_;  // may hold some that no longer are
  std::vector<uint8_t> is_in_charged_;
  int num_charged_ = 0;
  std::vector<int64_t> trouble_;
  int64_t num_minima_ = 0, work_ = 0, next_poll_ = 0;
};

}  // namespace bmcp
