// ProductTables hold some carriers, and for each position how many rules of intermodulation one
// more carrier would break there.
//
// A mix is one entry of the rule. It has a row for a new victim and a row for a new source. Adding
// a carrier visits each rule that has it, a new carrier and some others, and raises the extent on
// which the new one would break it. That takes time quadratic in the carriers, and lists nothing.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "model/network.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

struct Mix {
  std::vector<int> sources, victims;  // cells
  std::array<Color, 5> spacings;      // of 2T3O, 2T5O, 2T7O, 2T9O and 3T3O; 0 is off
  Color filter;                       // 0 is off
};

// A clash names the carriers that break a rule together with a new one. Unused places hold -1.
using Clash = std::array<int, 3>;

class ProductTables {
 public:
  static constexpr int32_t kBanned = 1 << 20;  // far above any count of rules

  // Keeps a reference to the network. A carrier is known by its place in `owners`.
  ProductTables(const Network& network, const std::vector<Mix>& mixes, std::vector<int> owners);

  int stride() const { return stride_; }
  int64_t work() const { return work_; }

  void add(int carrier, int position);
  void remove(int carrier);
  // Bans what breaks a rule with the carriers so far, since those will never be removed.
  void freeze();

  // Lists the rows that add up to the count for a new carrier of this cell.
  const std::vector<const int32_t*>& rows(int cell) const { return rows_of_[cell]; }
  // Appends the rules that this carrier, which is not yet added, would break on this position.
  void list_clashes(int carrier, int position, std::vector<Clash>& clashes);

  // A point is a channel, counted from the lowest in steps of the channels' common divisor. A reach
  // is the most points that lie within a separation.
  Color reach_of(Color separation) const { return separation ? (separation - 1) / unit_ : -1; }
  Extent near(int position, Color reach) const {
    return between(points_[position] - reach, points_[position] + reach);
  }

 private:
  struct Carrier {
    Color point;
    int number;
  };
  struct Side {
    std::vector<bool> has_cell;
    std::vector<Carrier> carriers;  // by increasing point
    std::vector<int32_t> row;       // for a new carrier on this side
  };
  struct State {
    Side sources, victims;
    std::array<Color, 5> reaches;  // the farthest that a product counts from a victim; -1 is off
    Color filter;
    bool is_mutual;  // the third-order rules then come in mirror images, which count once
  };

  int first_from(Color point) const {
    if (!first_from_.empty()) return first_from_[std::clamp<Color>(point, 0, points_.back() + 1)];
    return static_cast<int>(std::lower_bound(points_.begin(), points_.end(), point) -
                            points_.begin());
  }
  Extent between(Color lowest, Color highest) const {
    return {static_cast<int16_t>(first_from(lowest)),
            static_cast<int16_t>(first_from(highest + 1))};
  }
  void spread(Carrier carrier, int sign);

  // These call visit(lowest, highest, one, other) for each rule that has the carrier x: a new
  // carrier between those points breaks it, together with up to two others.
  template <typename Visit>
  void visit_new_victims(const State& mix, Carrier x, Visit visit);
  template <typename Visit>
  void visit_new_sources(const State& mix, Carrier x, Visit visit);
  template <typename Visit>
  void visit_new_sources_for(const State& mix, Carrier victim, Carrier source, bool are_all_new,
                             Visit visit);

  const Kernels& kernels_ = kernels();
  const std::vector<int> owners_;
  const int width_, stride_;
  Color unit_ = 0;
  std::vector<Color> points_;        // by position
  std::vector<int16_t> first_from_;  // by point; empty if there are too many points
  std::vector<State> mixes_;
  std::vector<std::vector<int>> mixes_of_;  // by cell
  std::vector<std::vector<const int32_t*>> rows_of_;
  std::vector<int> positions_;           // by carrier
  std::vector<int16_t> carriers_below_;  // by position
  std::vector<Extent> extents_;
  int64_t work_ = 0;
};

}  // namespace bmcp
