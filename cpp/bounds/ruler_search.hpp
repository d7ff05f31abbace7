// An exhaustive search for a ruler: marks from 0 that lie at least `gap` apart, and whose
// differences lie at least `spacing` apart. The spacing must not exceed the gap.
//
// It tries every next mark, from left to right. It skips a mark only if a difference would clash,
// if the marks to come would need more room than is left, or if the middle mark would lie in the
// upper half, since the ruler read backwards is then found. The checker repeats this search.
#pragma once

#include <cstdint>
#include <vector>

#include "util/stop.hpp"

namespace bmcp {

class RulerSearch {
 public:
  static constexpr int kMaxLength = 127;  // a set of distances fits in 128 bits

  // No ruler with k marks is shorter than lengths[k]. The search is for one more mark than they
  // cover, within the length `longest`.
  RulerSearch(int gap, int spacing, const std::vector<int>& lengths, int longest);

  // Does about `budget` more work. Returns true once the search has ended.
  bool advance(int64_t budget, const Stop& stop);

  // It is empty unless a ruler was found.
  const std::vector<int>& marks() const { return found_; }
  int64_t nodes() const { return nodes_; }
  int64_t work() const { return nodes_ * kWorkPerNode; }

 private:
  static constexpr int kWorkPerNode = 8;  // nanoseconds of a typical processor
  __extension__ typedef unsigned __int128 Distances;

  struct Level {
    int mark;
    Distances back;    // from this mark to the earlier ones, and to itself
    Distances near;    // those within the spacing of some difference
    Distances banned;  // from this mark to a next one that would clash
    Distances untried;
  };

  Distances moves_from(int depth) const;

  const int gap_, spacing_;
  std::vector<int> tops_, found_;
  std::vector<Level> levels_;
  int depth_ = 0;
  int64_t nodes_ = 0;
};

}  // namespace bmcp
