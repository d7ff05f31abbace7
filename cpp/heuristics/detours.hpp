// A Route is one walk through a walk graph. It finds the detours that leave the walk and join it
// again, by a bidirectional random search.
//
// Small random trees grow forwards and backwards from each state of the walk. Where a forward and a
// backward branch meet, they form a detour. It replaces a stretch of the walk, and the result is a
// walk again, so it is a valid schedule of whatever colors it places.
#pragma once

#include <vector>

#include "model/walk_graph.hpp"
#include "util/random.hpp"

namespace bmcp {

// These prices must let no cycle gain. They come with the best gain of a walk from each state.
struct WalkPrices {
  std::vector<int64_t> by_vertex;
  int64_t scale;
  std::vector<int64_t> gains;
};

class Route {
 public:
  // An arc is a move of the graph. Its waste is how much a walk loses by it, in channels, against
  // the best walk from the same state.
  struct Arc {
    int ends[2];  // where it leads, read forwards (0) or backwards (1)
    int vertex, time;
    float waste;
  };
  // A detour replaces the moves begin..end-1.
  struct Detour {
    int begin, end;
    int twigs[2];  // where its two halves meet; -1 for the second if it gives the walk a new end
    int time;      // how much longer the walk gets
    float waste;   // and how much more it wastes
  };

  // The route starts as the empty walk.
  Route(const WalkGraph& graph, const WalkPrices& prices);

  int length() const { return static_cast<int>(walk_.size()); }
  const Arc& operator[](int step) const { return arcs_[walk_[step]]; }
  int time() const { return halts_.back().time; }
  float waste() const { return halts_.back().waste + potentials_[halts_.back().state]; }
  float best_gain() const { return potentials_[0]; }

  // The moves that can be appended are arc(first) to arc(end - 1).
  std::pair<int, int> next_arcs() const;
  const Arc& arc(int index) const { return arcs_[index]; }
  void append(int arc);

  // Returns a new random choice of distinct detours. None wastes more than `max_waste` on its own
  // moves.
  const std::vector<Detour>& find_detours(float max_waste, Random& random);

  // Adds the detour's colors to `counts`, by vertex, and takes off those that it replaces.
  void add_changes(const Detour& detour, int16_t* counts) const;

  // Detours of the latest choice must be taken from last to first, and followed by `retrace`.
  void take(const Detour& detour);
  void retrace();

  // Swaps two stretches that run between the same states. It changes which moves are neighbours.
  void shuffle(Random& random);

  // Work is counted in units of roughly a nanosecond, and is the same on every run.
  int64_t work() const { return work_; }

 private:
  // A halt holds the totals along the walk up to one of its states.
  struct Halt {
    int state, time;
    float waste;
    uint32_t key;  // a hash of the counts
  };
  // A twig is a node of a tree, and holds the totals along its branch. A forward twig adds the
  // walk's totals up to its root, and a backward twig subtracts them. So the sum of two twigs that
  // meet is the change that their detour makes.
  struct Twig {
    int parent, arc, root;
    int state, time;
    float waste;  // of the branch alone
    uint32_t key;
  };

  void grow_trees(int direction, float max_waste, Random& random);
  void note_detour(int forward, int backward);
  int later_visit(int step, int from, Random& random) const;

  const int longest_;
  std::vector<Arc> arcs_;
  std::vector<int> first_arc_[2], arcs_by_state_[2];
  std::vector<float> potentials_;

  std::vector<int> walk_;
  std::vector<Halt> halts_{Halt{}};

  float tree_size_;
  std::vector<Twig> twigs_[2];
  std::vector<int> last_twig_, earlier_twig_;  // lists of the backward twigs at each state
  std::vector<uint32_t> seen_;
  std::vector<Detour> detours_;
  int64_t work_ = 0;
};

}  // namespace bmcp
