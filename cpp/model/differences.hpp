// A difference forbids some distances between a channel of one cell and a channel of another, or
// charges a cost for them. It stays one row however many pairs of channels it is about.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "model/problem.hpp"

namespace bmcp {

struct Difference {
  static constexpr int64_t kHard = -1;  // in place of a cost

  int other;  // it may be the cell itself
  Color first, last, step;
  int64_t cost;

  bool is_hard() const { return cost == kHard; }
  bool holds(Color distance) const {
    return first <= distance && distance <= last && (step == 1 || (distance - first) % step == 0);
  }

  // Visits each position of the increasing channels that lies at one of the distances from this
  // one. A slot has no distance from itself, so within one cell its own position is left out.
  template <typename Visit>
  void for_each_position(const std::vector<Color>& channels, int v, int position,
                         Visit visit) const {
    const Color center = channels[position];
    const Color nearest = first == 0 ? step : first;
    if (first == 0 && other != v) visit(position);
    const Color below = std::min(last, center - channels.front());
    if (below >= nearest)
      visit_run(channels, center - below + (below - first) % step, center - nearest, visit);
    visit_run(channels, center + nearest, std::min(center + last, channels.back()), visit);
  }

 private:
  template <typename Visit>
  void visit_run(const std::vector<Color>& channels, Color wanted, Color end, Visit& visit) const {
    const auto size = static_cast<Color>(channels.size());
    for (Color at = 0; wanted <= end;) {
      const Color guess = at + wanted - channels[at];  // it is right where the band has no gap
      at = guess < size && channels[guess] == wanted
               ? guess
               : std::lower_bound(channels.begin() + at, channels.end(), wanted) - channels.begin();
      if (channels[at] == wanted) {
        visit(static_cast<int>(at));
        wanted += step;
      } else {
        wanted += (channels[at] - wanted + step - 1) / step * step;
      }
    }
  }
};

}  // namespace bmcp
