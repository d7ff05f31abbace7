#include "bounds/ruler_search.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {

RulerSearch::RulerSearch(int gap, int spacing, const std::vector<int>& lengths, int longest)
    : gap_(gap), spacing_(spacing), levels_(lengths.size()) {
  const int marks = static_cast<int>(lengths.size()), middle = (marks - 1) / 2;
  if (spacing < 1 || spacing > gap || gap > kMaxLength || marks < 2 || longest > kMaxLength)
    throw std::invalid_argument("unusable ruler");
  for (int at = 1; at < marks; ++at) {
    tops_.push_back(longest - lengths[marks - at]);
    if (at <= middle) tops_.back() = std::min(tops_.back(), longest / 2 - lengths[middle - at + 1]);
  }
  levels_[0] = {0, 1, 0, 0, 0};
  levels_[0].untried = moves_from(0);
}

inline RulerSearch::Distances RulerSearch::moves_from(int depth) const {
  const int farthest = tops_[depth] - levels_[depth].mark;
  if (farthest < gap_) return 0;
  const Distances all = ~Distances{0};
  return ~levels_[depth].banned & all << gap_ & all >> (kMaxLength - farthest);
}

bool RulerSearch::advance(int64_t budget, const Stop& stop) {
  const int64_t end = stop.due() ? nodes_ : nodes_ + 1 + budget / kWorkPerNode;
  const int last = static_cast<int>(tops_.size());
  while (depth_ >= 0 && found_.empty() && nodes_ < end) {
    Level& level = levels_[depth_];
    if (!level.untried) {
      --depth_;
      continue;
    }
    const auto low = static_cast<uint64_t>(level.untried);
    const int move = low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(level.untried >> 64);
    level.untried &= level.untried - 1;
    const Distances differences = level.back << move;
    Distances near = level.near | differences;
    for (int shift = 1; shift < spacing_; ++shift)
      near |= differences << shift | differences >> shift;
    levels_[++depth_] = {level.mark + move, differences | 1, near, level.banned >> move | near, 0};
    ++nodes_;
    if (depth_ < last)
      levels_[depth_].untried = moves_from(depth_);
    else
      for (const Level& own : levels_) found_.push_back(own.mark);
  }
  return depth_ < 0 || !found_.empty();
}

}  // namespace bmcp
