// Searches for the cheapest plan of some choices by branch and bound, shifting costs at each node.
//
// A branch splits the options of one choice in two, and is closed when its bound reaches the top.
// A plan that is found lowers the top. So once the search ends, no plan costs less than the top. An
// option is also dropped if another is never dearer, since some cheapest plan does without it.
//
// The search writes down its steps, and the checker repeats them. It tries several splits before it
// takes one, since a small tree is both quicker to search and quicker to check.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/shifting.hpp"
#include "util/stop.hpp"

namespace bmcp {

struct SearchEffort {
  int trials;       // the splits that are tried at a node; with 1, the first is taken untried
  int most_sweeps;  // at a node
  int root_sweeps;  // at the root, in all
  bool keeps_steps;
  int64_t max_bytes;
};

class ChoiceSearch {
 public:
  // Keeps a reference to the choices.
  ChoiceSearch(const Choices& choices, int64_t top, SearchEffort effort);

  // Returns whether the search has ended. It throws std::overflow_error if it runs out of memory.
  bool advance(int64_t budget, const Stop& stop);

  // Goes on with a lower top, since a plan of this cost has been found elsewhere.
  void lower_top(int64_t top);

  int64_t top() const { return shifting_.top(); }
  int64_t scale() const { return shifting_.scale(); }
  int64_t work() const { return work_ + shifting_.work(); }
  bool is_at_root() const { return num_nodes_ == 0 && !has_ended_; }

  // These are the options of the best plan that it has found, or none.
  const std::vector<int>& best() const { return best_; }

  // The bound is the top once the search has ended. Until then, it is that of the root.
  int64_t bound() const;
  // Returns the steps that prove this bound, as docs/proofs.md lists them.
  std::vector<int64_t> proof() const;

 private:
  enum Step { kClose, kSweeps, kLowerFirst, kUpperFirst, kDrop, kTop, kShifts };

  struct Split {
    int choice, cut;
    bool is_lower_first;
  };
  struct Branch {
    Shifting::State state;
    Split split;
  };

  void work_at_root(const Stop& stop);
  bool drop_dominated(const Stop& stop);
  void work_at_node(const Stop& stop);
  int sweep_while_gaining();
  std::vector<Split> candidates() const;
  Split best_of(std::vector<Split> splits, const Stop& stop);
  void take(Split split);
  void keep_plan();
  void close_branch();
  void note(std::initializer_list<int64_t> step);

  const Choices& choices_;
  const SearchEffort effort_;
  Shifting shifting_;
  Shifting::State saved_;
  std::vector<Branch> waiting_;  // the first `depth_` are open; the others keep their memory
  size_t depth_ = 0;
  std::vector<double> merits_;  // by choice: how well its splits have done lately
  std::vector<int> best_;
  std::vector<int64_t> steps_;

  int root_sweeps_ = 0, round_sweeps_ = 0, round_length_ = 0;
  int64_t round_start_ = 0;  // the bound at the start of this round at the root
  bool is_root_done_ = false, has_ended_ = false;
  int64_t root_bound_ = 0, num_nodes_ = 0, work_ = 0;
  size_t root_steps_ = 0;
};

}  // namespace bmcp
