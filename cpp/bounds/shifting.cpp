#include "bounds/shifting.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

// A shift lies between minus the cap and twice the cap, so these leave room for their differences.
constexpr int64_t kSmallCap = int64_t{1} << 29;
constexpr int64_t kMostScale = 1 << 12;  // finer portions no longer raise a bound
constexpr int64_t kLargeScale = 16;      // where the costs are too large for small tables anyway
constexpr int64_t kLeastSmallScale = 8;

// Work is counted in nanoseconds of a typical processor.
constexpr int kWorkPerVisit = 100, kWorkPerEnd = 45, kWorkPerOption = 4;

int padded(int count) { return (count + kLanes - 1) / kLanes * kLanes; }

}  // namespace

int64_t Shifting::highest_top(const Choices& choices) {
  const auto tables = static_cast<int64_t>(choices.choices.size() + choices.ties.size());
  return kForbidden / (8 * (tables + 1));
}

Shifting::Shifting(const Choices& choices, int64_t top) : top_(top) {
  if (top < 1 || top > highest_top(choices)) throw std::invalid_argument("unusable top");
  const bool is_small = top * kLeastSmallScale <= kSmallCap;
  scale_ = is_small ? std::min(kMostScale, kSmallCap / top)
                    : std::min(kLargeScale, highest_top(choices) / top);
  cap_ = threshold();
  for (const Choice& choice : choices.choices) {
    for (int option = 0; option < choice.num_options(); ++option) {
      state.balances.push_back(scaled(choice.costs[option]));
      state.live.push_back(static_cast<int16_t>(option));
    }
    if (choice.num_options() > INT16_MAX) throw std::overflow_error("too many options");
    first_option_.push_back(static_cast<int>(state.balances.size()));
    state.num_live.push_back(static_cast<int16_t>(choice.num_options()));
    minima_.resize(std::max<size_t>(minima_.size(), padded(choice.num_options())));
  }
  portions_.resize(minima_.size());
  add_tables(choices);
  state.least.assign(size(), 0);
  state.is_stale.assign(ends_.size(), true);
  state.is_settled.assign(size(), false);
}

// The ties come ordered by their two choices, so each choice meets its ends in order too.
void Shifting::add_tables(const Choices& choices) {
  first_end_.assign(size() + 1, 0);
  for (const Tie& tie : choices.ties) ++first_end_[tie.first + 1], ++first_end_[tie.second + 1];
  std::partial_sum(first_end_.begin(), first_end_.end(), first_end_.begin());
  ends_.resize(first_end_.back());
  std::vector<int> next = first_end_;
  std::vector<const Tie*> tie_of(ends_.size());
  for (const Tie& tie : choices.ties) {
    const int one = next[tie.first]++, other = next[tie.second]++;
    ends_[one] = {tie.second, other, 0, 0, 0};
    ends_[other] = {tie.first, one, 0, 0, 0};
    tie_of[one] = tie_of[other] = &tie;
  }
  size_t num_shifts = 0, num_entries = 0;
  for (int i = 0; i < size(); ++i)
    for (int at = first_end_[i]; at < first_end_[i + 1]; ++at) {
      ends_[at].shifts = std::exchange(num_shifts, num_shifts + num_options(i));
      const size_t entries = size_t{1} * padded(num_options(i)) * num_options(ends_[at].other);
      ends_[at].table = std::exchange(num_entries, num_entries + entries);
    }
  state.shifts.assign(num_shifts, 0);
  work_ += kWorkPerOption * num_entries;

  const auto fill = [&](auto& tables) {
    tables.resize(num_entries);
    for (int i = 0; i < size(); ++i)
      for (int at = first_end_[i]; at < first_end_[i + 1]; ++at) {
        End& end = ends_[at];
        const int own = num_options(i), others = num_options(end.other);
        const int own_step = i < end.other ? others : 1, other_step = i < end.other ? 1 : own;
        const int64_t* costs = tie_of[at]->costs.data();
        double total = 0;
        for (int b = 0; b < others; ++b)
          for (int a = 0; a < own; ++a) {
            const int64_t cost = scaled(costs[a * own_step + b * other_step]);
            tables[end.table + size_t{1} * b * padded(own) + a] = cost;
            total += static_cast<double>(cost);
          }
        end.mean_cost = total / own / others;
      }
  };
  cap_ <= kSmallCap ? fill(small_tables_) : fill(large_tables_);
}

int64_t Shifting::entry(int i, const End& end, int option, int other) const {
  const size_t at = end.table + size_t{1} * other * padded(num_options(i)) + option;
  return large_tables_.empty() ? small_tables_[at] : large_tables_[at];
}

// Shifts to each option all that is left in its row of the tie.
void Shifting::collect(int i, int at) {
  const End& end = ends_[at];
  const int16_t *own = live(i), *others = live(end.other);
  const int count = num_live(i), num_others = num_live(end.other);
  const int64_t* taken = &state.shifts[ends_[end.twin].shifts];
  int64_t *shifts = &state.shifts[end.shifts], *balances = &state.balances[first_option_[i]];
  const auto set = [&](int option, int64_t shift) {
    balances[option] += shift - std::exchange(shifts[option], shift);
  };
  if (large_tables_.empty()) {
    const Extent range{own[0], static_cast<int16_t>(own[count - 1] + 1)};
    kernels_.least_of_rows(&small_tables_[end.table], padded(num_options(i)), others, num_others,
                           taken, range, minima_.data());
    for (int k = 0; k < count; ++k) set(own[k], minima_[own[k]]);
    work_ += kWorkPerEnd + count + num_others * (2 + (range.end - range.first) / 8);
  } else {
    for (int k = 0; k < count; ++k) {
      int64_t least = INT64_MAX;
      for (int l = 0; l < num_others; ++l)
        least = std::min(least, entry(i, end, own[k], others[l]) - taken[others[l]]);
      set(own[k], least);
    }
    work_ += kWorkPerEnd + 2 * count * num_others;
  }
  state.is_stale[at] = false;
}

void Shifting::collect_stale(int i) {
  for (int at = first_end_[i]; at < first_end_[i + 1]; ++at)
    if (state.is_stale[at]) collect(i, at);
}

void Shifting::update_least(int i) {
  int64_t least = INT64_MAX;
  for (int k = 0; k < num_live(i); ++k) least = std::min(least, balance(i, live(i)[k]));
  state.bound += least - std::exchange(state.least[i], least);
}

template <typename Keeps>
void Shifting::keep_options(int i, Keeps keeps) {
  int16_t* options = &state.live[first_option_[i]];
  const auto count = std::remove_if(options, options + num_live(i), std::not_fn(keeps)) - options;
  if (std::exchange(state.num_live[i], static_cast<int16_t>(count)) == count) return;
  for (int at = first_end_[i]; at < first_end_[i + 1]; ++at) state.is_stale[ends_[at].twin] = true;
}

void Shifting::visit(int i, bool removes_options) {
  collect_stale(i);
  update_least(i);
  work_ += kWorkPerVisit + kWorkPerOption * num_live(i);
  if (is_closed()) return;
  const int64_t too_dear = threshold() - state.bound + state.least[i];
  if (removes_options) keep_options(i, [&](int option) { return balance(i, option) < too_dear; });
  if (num_live(i) == 1)
    state.is_settled[i] = true;
  else
    hand_on(i);
}

// What an option has beyond the least goes in equal portions to the ties that the sweep has yet to
// reach. If more ties lie behind than ahead, the choice keeps their portions for the way back.
void Shifting::hand_on(int i) {
  const auto is_ahead = [&](const End& end) { return (end.other > i) == state.is_forward; };
  int ahead = 0, behind = 0;
  for (int at = first_end_[i]; at < first_end_[i + 1]; ++at)
    if (!state.is_settled[ends_[at].other]) ++(is_ahead(ends_[at]) ? ahead : behind);
  if (ahead == 0) return;
  const int16_t* own = live(i);
  const int count = num_live(i);
  int64_t* balances = &state.balances[first_option_[i]];
  bool has_portions = false;
  for (int k = 0; k < count; ++k) {
    portions_[k] = (balances[own[k]] - state.least[i]) / std::max(ahead, behind);
    has_portions |= portions_[k] > 0;
  }
  for (int at = first_end_[i]; has_portions && at < first_end_[i + 1]; ++at) {
    const End& end = ends_[at];
    if (!is_ahead(end) || state.is_settled[end.other]) continue;
    int64_t* shifts = &state.shifts[end.shifts];
    for (int k = 0; k < count; ++k) {
      const int64_t portion = std::min(portions_[k], shifts[own[k]] + cap_);
      shifts[own[k]] -= portion;
      balances[own[k]] -= portion;
    }
    state.is_stale[at] = state.is_stale[end.twin] = true;
    work_ += kWorkPerOption * count;
  }
}

void Shifting::sweep(bool removes_options) {
  for (int step = 0; step < size() && !is_closed(); ++step) {
    const int i = state.is_forward ? step : size() - 1 - step;
    if (!state.is_settled[i]) visit(i, removes_options);
  }
  state.is_forward = !state.is_forward;
}

void Shifting::restrict(int i, int cut, bool keeps_lower) {
  keep_options(i, [&](int option) { return (option < cut) == keeps_lower; });
}

void Shifting::remove(int i, int option) {
  keep_options(i, [&](int other) { return other != option; });
}

// The margin is the least that the option costs more than its rival. Shifts cancel out in it, but
// with them it starts from the balances, and a tie adds little. So most rivals fail early.
int Shifting::dominator_of(int i, int option) {
  const auto dominates = [&](int rival) {
    int64_t margin = balance(i, option) - balance(i, rival);
    for (int at = first_end_[i]; at < first_end_[i + 1] && margin >= 0; ++at) {
      const End& end = ends_[at];
      int64_t least = INT64_MAX;
      for (int l = 0; l < num_live(end.other); ++l) {
        const int other = live(end.other)[l];
        least = std::min(least, entry(i, end, option, other) - entry(i, end, rival, other));
      }
      margin += least - state.shifts[end.shifts + option] + state.shifts[end.shifts + rival];
      work_ += kWorkPerOption * num_live(end.other);
    }
    return margin >= 0;
  };
  collect_stale(i);
  for (int k = 0; k < num_live(i); ++k)
    if (live(i)[k] != option && dominates(live(i)[k])) return live(i)[k];
  return -1;
}

void Shifting::restate(std::vector<int64_t>& kept) {
  for (int i = 0; i < size(); ++i) {
    for (int at = first_end_[i]; at < first_end_[i + 1]; ++at) {
      if (ends_[at].other < i) {
        collect(i, at);
        continue;
      }
      for (int k = 0; k < num_live(i); ++k) {
        int64_t& shift = state.shifts[ends_[at].shifts + live(i)[k]];
        const int64_t excess = std::max<int64_t>(shift - cap_, 0);
        state.balances[first_option_[i] + live(i)[k]] -= excess;
        kept.push_back(shift -= excess);
      }
    }
    update_least(i);
  }
  state.is_stale.assign(ends_.size(), true);
  state.is_settled.assign(size(), false);
  state.is_forward = true;
}

std::pair<int, int64_t> Shifting::favourite(int i, int first) {
  collect_stale(i);
  int cheapest = live(i)[first];
  int64_t next = INT64_MAX;
  for (int k = 1; k < num_live(i); ++k) {
    int option = live(i)[(first + k) % num_live(i)];
    if (balance(i, option) < balance(i, cheapest)) std::swap(option, cheapest);
    next = std::min(next, balance(i, option));
  }
  return {cheapest, next - balance(i, cheapest)};
}

double Shifting::weight(int i) const {
  double total = 0;
  for (int at = first_end_[i]; at < first_end_[i + 1]; ++at)
    if (!state.is_settled[ends_[at].other]) total += ends_[at].mean_cost;
  return total;
}

}  // namespace bmcp
