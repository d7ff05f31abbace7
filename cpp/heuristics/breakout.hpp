// The bookkeeping of min-conflicts search with breakout weights, which both kinds of repair use.
//
// A slot is one unit of a vertex's demand. A tie is one direction of a pair of vertices whose
// channels restrict each other, and a vertex's tie to itself is its loop. A clash is a pair of
// slots that break the rule of their tie, and it costs in proportion to the tie's weight. When no
// move lowers the cost, the ties that still clash get heavier, which pushes the search out of the
// local minimum. The added weight fades with time.
//
// The weights only steer the search. Every clash is listed when it arises and stays listed until
// one of its slots moves, so an assignment is valid once the list is empty.
//
// The cost tables and the moves are not shared. On plain colors a clash always has the same shape.
// On a list of channels its shape depends on the position, and a move may take a whole duplex group
// along or leave a slot unserved, so shared code would have to branch at every step.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "model/problem.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

// `Search` is the derived class. Its `spread_along(slot, tie)` must add to its cost table what the
// slot, if it is placed, causes along that one tie. `TieReach` is how its kernel describes a tie.
template <typename Search, typename TieReach>
class Breakout {
 public:
  // Makes the ties among `vertices` `factor` times as heavy as the rest, and forgets all other
  // weight and trouble. That protects a good schedule of these vertices.
  void protect(const std::vector<int>& vertices, int factor) {
    problem_.require_vertices(vertices);
    std::vector<bool> inside(problem_.size());
    for (int v : vertices) inside[v] = true;
    for (int v = 0; v < problem_.size(); ++v)
      for (int tie = first_tie_[v]; tie < first_tie_[v + 1]; ++tie) {
        const int64_t times = inside[v] && inside[ties_[tie].vertex] ? std::max(factor, 1) : 1;
        ties_[tie].resting_weight =
            static_cast<int>(std::min<int64_t>(resting_weight_ * times, max_weight_));
        set_weight(tie, ties_[tie].resting_weight);
      }
    raised_ties_.clear();
    std::fill(trouble_.begin(), trouble_.end(), 0);
    work_ += 5 * ties_.size();
  }

  // A vertex's trouble counts how often it has been at fault in a local minimum.
  const std::vector<int64_t>& trouble() const { return trouble_; }

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return work_; }

 protected:
  // Added weight is halved after this many local minima, so that old clashes stop steering.
  static constexpr int kMinimaPerFading = 2000;

  // The base cost of a clash is what it costs before its depth is added. At this share of the
  // longest separation, the number of clashes and their depth count about equally.
  static constexpr double kBaseCostShare = 0.8;

  // A tie with many slots at its ends needs more added weight before it makes a difference. So
  // large demands start from the low weight, beside which each added unit counts for more.
  static constexpr int kHighRestingWeight = 10, kLowRestingWeight = 2;
  static bool has_small_demands(const Problem& problem) {
    return problem.num_slots() <= int64_t{10} * problem.size();
  }

  struct Tie {
    int vertex;          // the far end
    int reverse;         // the tie in the other direction
    int resting_weight;  // what its weight fades back to
  };
  struct Slot {
    int vertex;
    uint32_t version = 0;  // changes when the slot is lifted, which outdates its clashes
    bool is_mover = false;
  };
  struct Clash {
    int first, second, tie;
    uint32_t first_version, second_version;
  };

  // Every slot starts unplaced. The derived class adds the ties, and then calls `start_weights`.
  Breakout(const Problem& problem, int resting_weight, uint64_t seed)
      : problem_(problem),
        resting_weight_(resting_weight),
        random_(seed),
        trouble_(problem.size()) {
    for (int v = 0; v < problem.size(); ++v)
      for (int slot = problem.first_slot(v); slot < problem.first_slot(v + 1); ++slot) {
        slots_.push_back({v});
        unplaced_.push_back(slot);
      }
  }

  // Puts every tie at its resting weight. No weight will ever exceed `max_weight`.
  void start_weights(int max_weight) {
    max_weight_ = max_weight;
    resting_weight_ = std::min(resting_weight_, max_weight);
    for (size_t tie = 0; tie < ties_.size(); ++tie)
      reaches_[tie].weight = ties_[tie].resting_weight = resting_weight_;
  }

  int pop_random_unplaced() {
    std::swap(unplaced_[random_.below(static_cast<int>(unplaced_.size()))], unplaced_.back());
    const int slot = unplaced_.back();
    unplaced_.pop_back();
    return slot;
  }

  void note_clash(int slot, int other, int tie) {
    clashes_.push_back({slot, other, tie, slots_[slot].version, slots_[other].version});
  }

  void drop_outdated_clashes() {
    const auto is_outdated = [&](const Clash& clash) {
      return slots_[clash.first].version != clash.first_version ||
             slots_[clash.second].version != clash.second_version;
    };
    clashes_.erase(std::remove_if(clashes_.begin(), clashes_.end(), is_outdated), clashes_.end());
  }

  // The movers are the slots that the next step tries to move. Each is listed once, and they are
  // kept in random order.
  void add_mover(int slot) {
    if (std::exchange(slots_[slot].is_mover, true)) return;
    movers_.push_back(slot);
    std::swap(movers_.back(), movers_[random_.below(static_cast<int>(movers_.size()))]);
  }

  void clear_movers() {
    for (int slot : movers_) slots_[slot].is_mover = false;
    movers_.clear();
  }

  // At a local minimum, each clash adds one to the weight of its tie.
  void raise_weights() {
    for (const Clash& clash : clashes_) {
      const int tie = clash.tie, weight = reaches_[tie].weight;
      ++trouble_[slots_[clash.first].vertex];
      ++trouble_[slots_[clash.second].vertex];
      if (weight == max_weight_) continue;
      if (weight == ties_[tie].resting_weight) raised_ties_.push_back(tie);
      set_weight(tie, weight + 1);
    }
    ++num_minima_;
  }

  // Halves the weight that each tie has above its resting weight.
  void fade_weights() {
    size_t kept = 0;
    for (int tie : raised_ties_) {
      const int excess = (reaches_[tie].weight - ties_[tie].resting_weight) / 2;
      set_weight(tie, ties_[tie].resting_weight + excess);
      if (excess > 0) raised_ties_[kept++] = tie;
    }
    raised_ties_.resize(kept);
  }

  void poll(const Stop& stop) {
    constexpr int kWorkPerPoll = 200'000;  // reading the clock costs little beside this much
    if (work_ < next_poll_) return;
    next_poll_ = work_ + kWorkPerPoll;
    stop.throw_if_due();
  }

  const Problem& problem_;
  int resting_weight_;
  Random random_;
  std::vector<int> first_tie_{0};  // by vertex; its loop comes first, and the rest go by vertex
  std::vector<Tie> ties_;
  std::vector<TieReach> reaches_;  // by tie; holds its current weight
  std::vector<Slot> slots_;
  std::vector<int> unplaced_, movers_;
  std::vector<Clash> clashes_;
  std::vector<int64_t> trouble_;
  int64_t num_minima_ = 0, work_ = 0;

 private:
  // Sets the weight of both directions, and brings the cost table up to date.
  void set_weight(int tie, int weight) {
    const int change = weight - reaches_[tie].weight, reverse = ties_[tie].reverse;
    if (change == 0) return;
    for (int side : {tie, reverse}) {
      const int source = ties_[ties_[side].reverse].vertex;
      reaches_[side].weight = change;  // so that spreading adds only the difference
      for (int slot = problem_.first_slot(source); slot < problem_.first_slot(source + 1); ++slot)
        static_cast<Search*>(this)->spread_along(slot, side);
      reaches_[side].weight = weight;
      if (reverse == tie) break;  // a loop is its own reverse
    }
  }

  int max_weight_ = 0;
  std::vector<int> raised_ties_;  // those above their resting weight
  int64_t next_poll_ = 0;
};

}  // namespace bmcp
