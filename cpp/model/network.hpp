// A Network is a problem on a finite list of channels, with the rules that remain once fixed
// channels are taken out. A position is the index of a channel in that list, and the width is the
// number of positions.
//
// A duplex rule keeps two vertices at an exact distance. A conflict forbids two placements
// together. A current channel is one that the vertex has in the plan that is being replaced.
#pragma once

#include <utility>
#include <vector>

#include "model/differences.hpp"
#include "model/problem.hpp"

namespace bmcp {

// A plan holds the position of each slot, in the order of a Coloring, or kUnserved.
using Plan = std::vector<int>;
constexpr int kUnserved = -1;

// Orders the positions of one vertex. As an unsigned number, kUnserved is the largest.
inline constexpr auto lower_with_unserved_last = [](unsigned a, unsigned b) { return a < b; };

struct Placement {
  int vertex, position;
};

// A group is a set of vertices of demand 1 that duplex rules link, and an option is one way to
// place them all. A long chain has too many options to list, so they serve only for finding plans.
struct Group {
  std::vector<int> members;
  std::vector<int> options;  // a position for each member, option by option, the lowest top first

  int size() const { return static_cast<int>(members.size()); }
  int num_options() const { return static_cast<int>(options.size() / members.size()); }
  const int* option(int index) const { return &options[index * members.size()]; }
};

class Network {
 public:
  static constexpr int kMaxWidth = 30'000;  // positions, and some beyond them, fit in 16 bits
  static constexpr uint8_t kUsable = 1, kCurrent = 2;

  // Keeps a reference to the problem. `flags` has an entry for each vertex and position, `duplex`
  // rows (u, v, distance), `conflicts` rows (u, position, v, position), and `differences` rows (u,
  // v, first, last, step, cost).
  Network(const Problem& problem, std::vector<Color> channels, std::vector<uint8_t> flags,
          const std::vector<int>& duplex, const std::vector<int>& conflicts,
          std::vector<uint8_t> required, const std::vector<int64_t>& differences);

  const Problem& problem() const { return problem_; }
  int width() const { return static_cast<int>(channels_.size()); }
  Color channel(int position) const { return channels_[position]; }
  bool is_usable(int v, int position) const { return flags_[index(v, position)] & kUsable; }
  bool is_current(int v, int position) const { return flags_[index(v, position)] & kCurrent; }

  // Tells whether v must be served even where others may go without.
  bool is_required(int v) const { return required_[v]; }

  // Returns the first position whose channel is at least this one, or else the width.
  int first_from(Color channel) const;
  // Returns the position of this very channel, or -1.
  int position_of(Color channel) const;
  // Returns the positions [first, end) that are closer than `separation` to a position.
  std::pair<int, int> near(int position, int separation) const;

  const std::vector<Neighbor>& duplex(int v) const { return duplex_[v]; }
  const Group* group(int v) const { return group_of_[v] < 0 ? nullptr : &groups_[group_of_[v]]; }

  struct Placements {
    const Placement *first, *last;
    const Placement* begin() const { return first; }
    const Placement* end() const { return last; }
  };
  bool has_conflicts() const { return !conflicts_.empty(); }
  int64_t num_conflicts() const { return conflicts_.size(); }  // each counts at both of its ends
  // Returns the placements that conflict with this one, in increasing order.
  Placements conflicts(int v, int position) const;
  const std::vector<Difference>& differences(int v) const { return differences_[v]; }
  template <typename Visit>
  void for_each_position(const Difference& difference, int v, int position, Visit visit) const {
    difference.for_each_position(channels_, v, position, visit);
  }
  // The rivals of v are the other vertices that it has conflicts or hard differences with, in
  // increasing order.
  const std::vector<int>& rivals(int v) const { return rivals_[v]; }

  // Tells whether the separation, the conflicts and the hard differences of two different vertices
  // allow these placements.
  bool compatible(Placement one, Placement other) const;

  void require_plan(const Plan& plan) const;

 private:
  size_t index(int v, int position) const { return static_cast<size_t>(v) * width() + position; }
  void index_conflicts(const std::vector<int>& rows);
  void index_differences(const std::vector<int64_t>& rows);
  void form_groups();
  void list_options(Group& group, std::vector<int>& chosen, int64_t& steps_left) const;
  bool fits_group(const Group& group, const std::vector<int>& chosen, int position) const;

  const Problem& problem_;
  const std::vector<Color> channels_;
  const std::vector<uint8_t> flags_, required_;
  std::vector<std::vector<Neighbor>> duplex_;
  std::vector<Group> groups_;
  std::vector<int> group_of_;
  std::vector<Placement> conflicts_;
  std::vector<uint32_t> first_conflict_;  // by vertex and position; empty without conflicts
  std::vector<std::vector<int>> rivals_;
  std::vector<std::vector<Difference>> differences_;
};

}  // namespace bmcp
