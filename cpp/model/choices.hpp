// Choices are a part of a network, written out as tables of exact costs for an exhaustive search.
//
// A choice is one slot, or the two slots of a duplex pair. Its options are the ways to place them.
// A tie is the table of what two choices cost each other. Every rule and cost within the part is in
// some table, and the slots of one cell must take increasing channels. So the plans of the part are
// just the ways to pick an option for each choice, without a forbidden entry.
#pragma once

#include <cstdint>
#include <vector>

#include "model/cost_entries.hpp"
#include "util/stop.hpp"

namespace bmcp {

constexpr int64_t kForbidden = int64_t{1} << 62;  // above the cost of any plan

struct Choice {
  std::vector<int> cells, slots;
  std::vector<std::vector<int>> positions;  // for each of its slots, by option
  std::vector<int64_t> costs;               // by option; the least is 0

  int num_options() const { return static_cast<int>(costs.size()); }
};

struct Tie {
  int first, second;           // the first is the lower
  std::vector<int64_t> costs;  // a row for each option of the first; not all are 0
};

struct Choices {
  std::vector<Choice> choices;
  std::vector<Tie> ties;
  int64_t constant = 0;      // what was taken off the options' costs
  std::vector<int> present;  // the options that the given plan picks, or else the cheapest
  int64_t work = 0;

  int size() const { return static_cast<int>(choices.size()); }
  // Returns the cost of these options, without the constant.
  int64_t cost_of(const std::vector<int>& picked) const;
  // Returns the plan with the part's slots on these options.
  Plan applied(const std::vector<int>& picked, Plan plan) const;
};

class ChoiceBuilder {
 public:
  // Keeps a reference to the network. `soft` has rows (u, v, distance, cost), and `own_costs` an
  // entry for each cell and position.
  ChoiceBuilder(const Network& network, const std::vector<int64_t>& soft,
                std::vector<int64_t> own_costs);

  // Each group is a cell, or a duplex pair of cells. If the part `is_surrounded`, the other cells
  // stay where the plan has them, and otherwise they are absent. It throws std::overflow_error if
  // the ties would have more than `max_entries`, or if a choice has no option.
  // With `rivals`, a cell may only take the positions that it has in the plan or in one of those.
  Choices build(const std::vector<std::vector<int>>& groups, const Plan& plan,
                const std::vector<Plan>& rivals, bool is_surrounded, int64_t max_entries,
                const Stop& stop) const;

 private:
  class Part;

  const Network& network_;
  const CostEntries entries_;
  const std::vector<int64_t> own_costs_;
};

}  // namespace bmcp
