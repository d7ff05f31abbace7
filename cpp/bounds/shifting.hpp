// Bounds the cost of choices from below by shifting costs between their tables. In the literature,
// this is soft arc consistency, enforced by sequential message passing.
//
// A shift moves cost from one row of a tie to the option of that row, or back. That changes the
// cost of no plan. An option's balance is its own cost plus all that was shifted to it. No shift
// leaves an entry of a tie negative, so the least balances of all choices add up to a lower bound.
// Only plans that cost less than a given value, the top, are of interest. An option is removed once
// its balance shows that no plan with it stays below the top.
//
// All costs are integers. They are multiplied by a scale, so that a cost can be split, and cut off
// at a cap, which only lowers them. The cap is the least bound that would prove the first top. The
// checker repeats this arithmetic exactly, as docs/proofs.md describes it.
#pragma once

#include <cstdint>
#include <vector>

#include "model/choices.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

class Shifting {
 public:
  // A state is all that a branch of a search changes.
  struct State {
    std::vector<int64_t> shifts;      // by end of a tie and option
    std::vector<int64_t> balances;    // by choice and option
    std::vector<int64_t> least;       // by choice, as of its last visit
    std::vector<int16_t> live;        // by choice: the options that are left, in order
    std::vector<int16_t> num_live;    // by choice
    std::vector<uint8_t> is_stale;    // by end: whether more could be shifted to it
    std::vector<uint8_t> is_settled;  // by choice: whether it was visited with one option left
    int64_t bound = 0;
    bool is_forward = true;  // the direction of the next sweep
  };

  // Returns the highest top that leaves room for all sums.
  static int64_t highest_top(const Choices& choices);

  // It looks for plans that cost less than `top`, which is from 1 to the highest.
  Shifting(const Choices& choices, int64_t top);

  State state;

  int size() const { return static_cast<int>(first_option_.size()) - 1; }
  int64_t scale() const { return scale_; }
  int64_t top() const { return top_; }
  int64_t threshold() const { return (top_ - 1) * scale_ + 1; }  // a bound that proves the top
  void lower_top(int64_t top) { top_ = top; }
  bool is_closed() const { return state.bound >= threshold(); }
  int64_t work() const { return work_; }
  int64_t state_bytes() const { return 8 * state.shifts.size() + 10 * state.balances.size(); }

  int num_live(int i) const { return state.num_live[i]; }
  const int16_t* live(int i) const { return &state.live[first_option_[i]]; }
  int64_t balance(int i, int option) const { return state.balances[first_option_[i] + option]; }

  // Visits each choice once, and turns the direction. It ends early if the branch closes.
  void sweep(bool removes_options);

  // Keeps the options of a choice that are below the cut, or else the others.
  void restrict(int i, int cut, bool keeps_lower);

  // Returns a live option that is never dearer than this one, whatever the others pick, or -1.
  int dominator_of(int i, int option);
  void remove(int i, int option);

  // Keeps only the shifts to the first choice of each tie, and derives the others from them. It
  // appends those that it kept, so that a checker can reach this state without any sweep.
  void restate(std::vector<int64_t>& kept);

  // Returns the cheapest option of a choice that has several, and its lead over the next. Among
  // equal ones, it takes the first from this place in the live options on.
  std::pair<int, int64_t> favourite(int i, int first);

  // Measures how much a choice has to do with those that are not settled.
  double weight(int i) const;

 private:
  // Each tie has two ends, one at either of its choices.
  struct End {
    int other;      // the choice at the far end
    int twin;       // the end there
    size_t shifts;  // the offset of its own
    size_t table;   // the offset of its table, which has a row for each option of the other
    double mean_cost;
  };

  int num_options(int i) const { return first_option_[i + 1] - first_option_[i]; }
  int64_t scaled(int64_t cost) const { return cost >= top_ ? cap_ : cost * scale_; }
  int64_t entry(int i, const End& end, int option, int other) const;
  void add_tables(const Choices& choices);
  void collect(int i, int end);
  void collect_stale(int i);
  void visit(int i, bool removes_options);
  void hand_on(int i);
  void update_least(int i);
  template <typename Keeps>
  void keep_options(int i, Keeps keeps);

  const Kernels& kernels_ = kernels();
  int64_t top_, scale_, cap_;
  std::vector<int> first_option_{0}, first_end_;  // by choice
  std::vector<End> ends_;                         // each choice's are ordered by the other choice
  // One of these holds the tables. Those with small entries are scanned by vector.
  std::vector<int32_t> small_tables_;
  std::vector<int64_t> large_tables_;
  std::vector<int32_t> minima_;
  std::vector<int64_t> portions_;
  int64_t work_ = 0;
};

}  // namespace bmcp
