#include "heuristics/network_fit.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

class Fitter {
 public:
  Fitter(const Network& network, Plan& plan, const std::vector<uint8_t>& open, Fit mode)
      : network_(network), problem_(network.problem()), plan_(plan), open_(open), mode_(mode) {}

  void fit_vertex(int v) {
    int *begin = &plan_[problem_.first_slot(v)], *end = begin + problem_.demand(v);
    if (mode_ == Fit::kLower) {
      // Slots are lowered one at a time, so that each can fall back on the place that it had.
      std::sort(begin, end);
      for (int* slot = begin; slot < end; ++slot)
        if (*slot != kUnserved && !network_.is_current(v, *slot)) lower(v, *slot);
    }
    if (std::find(begin, end, kUnserved) != end) {
      find_taken(v, true);
      int position = 0;
      for (int* slot = begin; slot < end; ++slot) {
        if (*slot != kUnserved) continue;
        position = next_free(v, position);
        if (position == network_.width()) break;
        *slot = position;
        position = network_.near(position, problem_.cosite(v)).second;
      }
    }
    std::sort(begin, end, lower_with_unserved_last);
  }

  void fit_group(const Group& group) {
    std::vector<int> before;
    for (int v : group.members) before.push_back(slot_of(v));
    const auto is_pinned = [&](int v) { return network_.is_current(v, slot_of(v)); };
    if (before[0] != kUnserved &&
        (mode_ != Fit::kLower ||
         std::any_of(group.members.begin(), group.members.end(), is_pinned)))
      return;
    for (int v : group.members) slot_of(v) = kUnserved;
    std::vector<std::vector<std::pair<int, int>>> taken;
    for (int v : group.members) {
      find_taken(v, false);
      taken.push_back(taken_);
    }
    const int* chosen = before.data();
    for (int index = 0; index < group.num_options() && chosen == before.data(); ++index) {
      bool is_free = true, has_current = false;
      for (int i = 0; i < group.size() && is_free; ++i) {
        const int v = group.members[i], position = group.option(index)[i];
        const auto covers = [&](auto range) {
          return range.first <= position && position < range.second;
        };
        is_free = open_[position] && std::none_of(taken[i].begin(), taken[i].end(), covers) &&
                  !has_conflict(v, position);
        has_current |= network_.is_current(v, position);
      }
      if (is_free && (has_current || mode_ != Fit::kCurrent)) chosen = group.option(index);
    }
    for (int i = 0; i < group.size(); ++i) slot_of(group.members[i]) = chosen[i];
  }

 private:
  int& slot_of(int v) { return plan_[problem_.first_slot(v)]; }

  void lower(int v, int& slot) {
    const int before = std::exchange(slot, kUnserved);
    find_taken(v, true);
    slot = std::min(before, next_free(v, 0));
  }

  // Fills taken_ with the ranges of positions that separations rule out, in increasing order.
  void find_taken(int v, bool with_own) {
    taken_.clear();
    next_taken_ = 0;
    const auto add = [&](int u, int separation) {
      for (int slot = problem_.first_slot(u); slot < problem_.first_slot(u + 1); ++slot)
        if (plan_[slot] != kUnserved) taken_.push_back(network_.near(plan_[slot], separation));
    };
    if (with_own) add(v, problem_.cosite(v));
    for (const auto [u, separation] : problem_.neighbors(v)) add(u, separation);
    std::sort(taken_.begin(), taken_.end());
  }

  // Returns the first free position from this one on, or the width if none is left. Positions must
  // be asked for in increasing order.
  int next_free(int v, int position) {
    for (;; ++position) {
      for (; next_taken_ < taken_.size() && taken_[next_taken_].first <= position; ++next_taken_)
        position = std::max(position, taken_[next_taken_].second);
      if (position >= network_.width()) return network_.width();
      if (open_[position] && network_.is_usable(v, position) && !has_conflict(v, position) &&
          (mode_ != Fit::kCurrent || network_.is_current(v, position)))
        return position;
    }
  }

  bool has_conflict(int v, int position) const {
    for (const auto [u, other] : network_.conflicts(v, position)) {
      const int* own = plan_.data() + problem_.first_slot(u);
      if (std::count(own, own + problem_.demand(u), other)) return true;
    }
    for (const Difference& difference : network_.differences(v)) {
      const int u = difference.other;
      for (int slot = problem_.first_slot(u); slot < problem_.first_slot(u + 1); ++slot)
        if (difference.is_hard() && plan_[slot] != kUnserved &&
            difference.holds(std::abs(network_.channel(position) - network_.channel(plan_[slot]))))
          return true;
    }
    return false;
  }

  const Network& network_;
  const Problem& problem_;
  Plan& plan_;
  const std::vector<uint8_t>& open_;
  const Fit mode_;
  std::vector<std::pair<int, int>> taken_;
  size_t next_taken_ = 0;
};

}  // namespace

Plan fit(const Network& network, Plan plan, const std::vector<int>& order,
         const std::vector<uint8_t>& open, Fit mode, const Stop& stop) {
  network.require_plan(plan);
  if (open.size() != static_cast<size_t>(network.width()))
    throw std::invalid_argument("each position needs an entry");
  Fitter fitter(network, plan, open, mode);
  for (int v : order) {
    if (stop.due()) break;
    network.problem().require_vertices({v});
    if (const Group* group = network.group(v))
      fitter.fit_group(*group);
    else if (network.problem().demand(v) > 0)
      fitter.fit_vertex(v);
  }
  return plan;
}

}  // namespace bmcp
