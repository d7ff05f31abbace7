// Shifts costs between the tables of a part, which bounds it from below. This is the checker's own
// code, and includes nothing of the solver.
//
// A shift moves cost from one row of a tie to the option of that row. That changes the cost of no
// plan. An option's balance is its cost plus its shifts. No tie ever has a negative entry left
// among the options that are live, so the least balances of all choices add up to a lower bound.
//
// Costs are multiplied by a scale, and cut off at the cap, which only lowers them. Every shift
// stays between minus the cap and twice the cap. The caller, costs/search.py, makes sure that eight
// caps for each table fit in 62 bits, so no sum can overflow.
//
// The bound adds up each choice's least balance as of its last visit. That still holds, since only
// a visit to the choice or a restatement changes its shifts, and losing options only raises it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace bmcp_check {

using Ints = std::vector<int64_t>;

// A tie as one of its two choices sees it. The table has a row for each of that choice's options.
struct Side {
  int other;
  Ints table;
  size_t own_shifts, their_shifts;  // where they start in `State::shifts`
};

// This is all that a branch of a search changes.
struct State {
  Ints shifts;
  std::vector<std::vector<int>> live;  // by choice, increasing; never empty
  std::vector<bool> is_open;           // false after a visit that left the choice one option
  Ints least;                          // by choice: its least balance, as of its last visit
  int64_t bound = 0;
  bool is_forward = true;  // the direction of the next sweep
};

class Shifts {
 public:
  State state;
  int64_t top;  // it looks for plans that cost less

  Shifts(int64_t first_top, int64_t scale)
      : top(first_top), first_top_(first_top), scale_(scale), cap_((first_top - 1) * scale + 1) {}

  void add_choice(Ints costs) {
    state.live.emplace_back();
    for (size_t a = 0; a < costs.size(); ++a) state.live.back().push_back(static_cast<int>(a));
    state.is_open.push_back(true);
    state.least.push_back(0);
    costs_.push_back(scaled(std::move(costs)));
    sides_.emplace_back();
  }

  // Ties must come in increasing order of their two choices, of which i is the lower.
  void add_tie(int i, int j, Ints table) {
    const size_t rows = costs_.at(i).size(), columns = costs_.at(j).size();
    if (i >= j || table.size() != rows * columns) throw std::logic_error("a tie of another shape");
    table = scaled(std::move(table));
    Ints turned(table.size());
    for (size_t a = 0; a < rows; ++a)
      for (size_t b = 0; b < columns; ++b) turned[b * rows + a] = table[a * columns + b];
    const size_t first = state.shifts.size();
    state.shifts.resize(first + rows + columns);
    sides_[i].push_back({j, std::move(table), first, first + rows});
    sides_[j].push_back({i, std::move(turned), first + rows, first});
  }

  int size() const { return static_cast<int>(costs_.size()); }
  int num_options(int i) const { return static_cast<int>(costs_[i].size()); }

  // Tells whether every plan of the live options costs at least this.
  bool reaches(int64_t cost) const { return state.bound > (cost - 1) * scale_; }

  // Visits each open choice, and turns the direction. It ends early at the top.
  void sweep() {
    for (int turn = 0; turn < size() && !reaches(top); ++turn) {
      const int i = state.is_forward ? turn : size() - 1 - turn;
      if (state.is_open[i]) visit(i);
    }
    state.is_forward = !state.is_forward;
  }

  // Tells whether the rival is never dearer than the option, whatever the others pick.
  bool dominates(int i, int rival, int option) const {
    int64_t margin = costs_[i][option] - costs_[i][rival];
    for (const Side& side : sides_[i]) margin += least_in_row(side, option, row_of(side, rival));
    return margin >= 0;
  }

  // Takes any shifts for the first choice of each tie. The second then takes all that is left, so
  // that no entry is negative. `next` reads a number between two limits.
  template <typename Next>
  void restate(Next next) {
    for (int i = 0; i < size(); ++i) {
      for (const Side& side : sides_[i])
        for (int a : state.live[i])
          shift(side, a) = side.other > i ? next(-cap_, cap_) : all_of_row(side, a);
      update_bound(i);
      state.is_open[i] = true;
    }
    state.is_forward = true;
  }

 private:
  Ints scaled(Ints costs) const {
    for (int64_t& cost : costs) cost = std::min(std::min(cost, first_top_) * scale_, cap_);
    return costs;
  }

  int64_t& shift(const Side& side, int option) { return state.shifts[side.own_shifts + option]; }
  const int64_t* row_of(const Side& side, int option) const {
    return &side.table[option * costs_[side.other].size()];
  }

  // Returns the least live entry of a row, once `less` is taken off the columns.
  int64_t least_in_row(const Side& side, int option, const int64_t* less) const {
    const int64_t* row = row_of(side, option);
    int64_t least = INT64_MAX;
    for (int b : state.live[side.other]) least = std::min(least, row[b] - less[b]);
    return least;
  }
  int64_t all_of_row(const Side& side, int option) const {
    return least_in_row(side, option, &state.shifts[side.their_shifts]);
  }

  // Works out the balances of the live options, and brings the bound up to date.
  void update_bound(int i) {
    balances_ = costs_[i];
    for (const Side& side : sides_[i])
      for (int a : state.live[i]) balances_[a] += shift(side, a);
    int64_t least = INT64_MAX;
    for (int a : state.live[i]) least = std::min(least, balances_[a]);
    state.bound += least - state.least[i];
    state.least[i] = least;
  }

  // Shifts all that its ties have to the choice, and removes the options with which a plan would
  // reach the top.
  void visit(int i) {
    std::vector<int>& live = state.live[i];
    for (const Side& side : sides_[i])
      for (int a : live) shift(side, a) = all_of_row(side, a);
    update_bound(i);
    if (reaches(top)) return;
    const int64_t most = state.least[i] + (top - 1) * scale_ - state.bound;
    const auto is_too_dear = [&](int a) { return balances_[a] > most; };
    live.erase(std::remove_if(live.begin(), live.end(), is_too_dear), live.end());
    state.is_open[i] = live.size() > 1;
    if (state.is_open[i]) hand_on(i);
  }

  // Gives a portion of what each option has beyond the least back to every tie whose other choice
  // is open and comes later in this sweep. The portions add up to no more than that surplus.
  void hand_on(int i) {
    const auto is_open = [&](const Side& side) -> bool { return state.is_open[side.other]; };
    const auto is_ahead = [&](const Side& side) {
      return is_open(side) && (side.other > i) == state.is_forward;
    };
    const int64_t ahead = std::count_if(sides_[i].begin(), sides_[i].end(), is_ahead);
    const int64_t behind = std::count_if(sides_[i].begin(), sides_[i].end(), is_open) - ahead;
    if (!ahead) return;
    for (int a : state.live[i]) {
      const int64_t portion = (balances_[a] - state.least[i]) / std::max(ahead, behind);
      for (const Side& side : sides_[i])
        if (is_ahead(side)) shift(side, a) = std::max(shift(side, a) - portion, -cap_);
    }
  }

  const int64_t first_top_, scale_, cap_;
  std::vector<Ints> costs_;               // by choice and option
  std::vector<std::vector<Side>> sides_;  // by choice, in the order of the other choice
  Ints balances_;
};

}  // namespace bmcp_check
