#include "model/choices.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <unordered_map>

namespace bmcp {
namespace {

constexpr int kWorkPerEntry = 2;  // in nanoseconds of a typical processor

// Both are at most kForbidden, and a sum of true costs stays far below it.
int64_t sum_of(int64_t one, int64_t other) {
  return one == kForbidden || other == kForbidden ? kForbidden : one + other;
}

}  // namespace

int64_t Choices::cost_of(const std::vector<int>& picked) const {
  int64_t cost = 0;
  for (int i = 0; i < size(); ++i) cost = sum_of(cost, choices[i].costs[picked[i]]);
  for (const Tie& tie : ties) {
    const int columns = choices[tie.second].num_options();
    cost = sum_of(cost, tie.costs[picked[tie.first] * columns + picked[tie.second]]);
  }
  return cost;
}

Plan Choices::applied(const std::vector<int>& picked, Plan plan) const {
  for (int i = 0; i < size(); ++i)
    for (size_t member = 0; member < choices[i].slots.size(); ++member)
      plan.at(choices[i].slots[member]) = choices[i].positions[member].at(picked.at(i));
  return plan;
}

// This builds the choices of one part.
class ChoiceBuilder::Part {
 public:
  Part(const ChoiceBuilder& builder, const std::vector<std::vector<int>>& groups, const Plan& plan,
       const std::vector<Plan>& rivals, bool is_surrounded)
      : builder_(builder),
        network_(builder.network_),
        problem_(network_.problem()),
        plan_(plan),
        rivals_(rivals) {
    for (const std::vector<int>& group : groups) {
      problem_.require_vertices(group);
      if (group.empty() || group.size() > 2) throw std::invalid_argument("unusable group");
      for (int v : group)
        if (!choices_of_.emplace(v, std::vector<int>()).second)
          throw std::invalid_argument("a cell is listed twice");
    }
    for (const std::vector<int>& group : groups)
      group.size() == 1 ? add_cell(group[0], is_surrounded) : add_pair(group, is_surrounded);
  }

  Choices finish(int64_t max_entries, const Stop& stop) {
    std::vector<std::pair<int, int>> pairs;
    for (int i = 0; i < result_.size(); ++i)
      for (int j : later_neighbors(i)) {
        pairs.emplace_back(i, j);
        max_entries -= int64_t{result_.choices[i].num_options()} * result_.choices[j].num_options();
        if (max_entries < 0) throw std::overflow_error("the tables are too large");
      }
    for (const auto& [i, j] : pairs) {
      stop.throw_if_due();
      add_tie(i, j);
    }
    return std::move(result_);
  }

 private:
  // Adds to a table what the channels of u and of v cost each other on these positions.
  void add_costs(int u, const std::vector<int>& rows, int v, const std::vector<int>& columns,
                 int64_t* table) {
    std::vector<Color> channels;
    for (int position : columns) channels.push_back(network_.channel(position));
    const auto charge = [&](int64_t cost, auto is_charged) {
      int64_t* entry = table;
      for (int row : rows) {
        const Color own = network_.channel(row);
        for (Color other : channels) {
          *entry = sum_of(*entry, is_charged(std::abs(own - other)) ? cost : 0);
          ++entry;
        }
      }
      result_.work += kWorkPerEntry * (entry - table);
    };
    const std::vector<CostEntry>& entries = builder_.entries_[u];
    auto entry = std::partition_point(entries.begin(), entries.end(),
                                      [&](const CostEntry& own) { return own.other < v; });
    for (; entry != entries.end() && entry->other == v; ++entry)
      charge(entry->cost == CostEntry::kHard ? kForbidden : entry->cost,
             [limit = entry->distance](Color distance) { return distance < limit; });
    for (const Neighbor partner : network_.duplex(u))
      if (partner.vertex == v)
        charge(kForbidden, [&](Color distance) { return distance != partner.separation; });
    for (const Difference& difference : network_.differences(u))
      if (difference.other == v)
        charge(difference.is_hard() ? kForbidden : difference.cost,
               [&](Color distance) { return difference.holds(distance); });
    for (size_t row = 0; network_.has_conflicts() && row < rows.size(); ++row)
      for (const auto [rival, position] : network_.conflicts(u, rows[row]))
        for (size_t column = 0; rival == v && column < columns.size(); ++column)
          if (columns[column] == position) table[row * columns.size() + column] = kForbidden;
  }

  std::vector<int> related_cells(int v) const {
    std::vector<int> cells = network_.rivals(v);
    for (const Neighbor partner : network_.duplex(v)) cells.push_back(partner.vertex);
    for (const Difference& difference : network_.differences(v)) cells.push_back(difference.other);
    for (const CostEntry& entry : builder_.entries_[v]) cells.push_back(entry.other);
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
    return cells;
  }

  bool is_offered(int v, int position) const {
    const auto holds = [&](const Plan& plan) {
      const auto end = plan.begin() + problem_.first_slot(v + 1);
      return std::find(plan.begin() + problem_.first_slot(v), end, position) != end;
    };
    return rivals_.empty() || holds(plan_) || std::any_of(rivals_.begin(), rivals_.end(), holds);
  }

  // Returns the positions that a slot of v may take, with what each costs outside the part.
  Choice options_of(int v, bool is_surrounded) {
    std::vector<int> usable;
    std::vector<int64_t> costs;
    for (int position = 0; position < network_.width(); ++position)
      if (network_.is_usable(v, position) && is_offered(v, position)) {
        usable.push_back(position);
        costs.push_back(builder_.own_costs_[static_cast<size_t>(v) * network_.width() + position]);
      }
    for (int u : is_surrounded ? related_cells(v) : std::vector<int>())
      for (int slot = problem_.first_slot(u); slot < problem_.first_slot(u + 1); ++slot)
        if (!choices_of_.count(u) && plan_[slot] != kUnserved)
          add_costs(u, {plan_[slot]}, v, usable, costs.data());
    Choice choice{{v}, {problem_.first_slot(v)}, {{}}, {}};
    for (size_t i = 0; i < usable.size(); ++i)
      if (costs[i] != kForbidden) {
        choice.positions[0].push_back(usable[i]);
        choice.costs.push_back(costs[i]);
      }
    return choice;
  }

  void add_cell(int v, bool is_surrounded) {
    Choice choice = options_of(v, is_surrounded);
    std::vector<int> held(plan_.begin() + problem_.first_slot(v),
                          plan_.begin() + problem_.first_slot(v + 1));
    std::sort(held.begin(), held.end());
    for (int position : held) {
      add_choice(choice, {position});
      ++choice.slots[0];
    }
  }

  // The options are ordered by the first cell's channel, and then by the second's.
  void add_pair(const std::vector<int>& cells, bool is_surrounded) {
    if (problem_.demand(cells[0]) != 1 || problem_.demand(cells[1]) != 1)
      throw std::invalid_argument("a pair has demands of 1");
    const Choice one = options_of(cells[0], is_surrounded);
    const Choice other = options_of(cells[1], is_surrounded);
    Choice both{cells, {one.slots[0], other.slots[0]}, {{}, {}}, {}};
    std::vector<int64_t> costs;
    for (int a = 0; a < one.num_options(); ++a) {
      costs = other.costs;
      add_costs(cells[0], {one.positions[0][a]}, cells[1], other.positions[0], costs.data());
      for (int b = 0; b < other.num_options(); ++b)
        if (costs[b] != kForbidden) {
          both.positions[0].push_back(one.positions[0][a]);
          both.positions[1].push_back(other.positions[0][b]);
          both.costs.push_back(one.costs[a] + costs[b]);
        }
    }
    add_choice(both, {plan_[both.slots[0]], plan_[both.slots[1]]});
  }

  void add_choice(Choice choice, const std::vector<int>& held) {
    const auto is_held = [&](int option) {
      return choice.positions.front()[option] == held.front() &&
             choice.positions.back()[option] == held.back();
    };
    int present = 0;
    while (present < choice.num_options() && !is_held(present)) ++present;
    if (choice.costs.empty()) throw std::overflow_error("a cell has no room");
    const auto cheapest = std::min_element(choice.costs.begin(), choice.costs.end());
    if (present == choice.num_options())
      present = static_cast<int>(cheapest - choice.costs.begin());
    const int64_t least = *cheapest;
    for (int64_t& cost : choice.costs) cost -= least;
    result_.constant += least;
    for (int v : choice.cells) choices_of_[v].push_back(result_.size());
    result_.present.push_back(present);
    result_.choices.push_back(std::move(choice));
  }

  std::set<int> later_neighbors(int i) const {
    std::set<int> later;
    for (int v : result_.choices[i].cells)
      for (int u : related_cells(v))
        if (const auto found = choices_of_.find(u); found != choices_of_.end())
          for (int j : found->second)
            if (j > i) later.insert(j);
    return later;
  }

  void add_tie(int i, int j) {
    const Choice &one = result_.choices[i], &other = result_.choices[j];
    const size_t rows = one.num_options(), columns = other.num_options();
    Tie tie{i, j, std::vector<int64_t>(rows * columns)};
    for (size_t p = 0; p < one.cells.size(); ++p)
      for (size_t q = 0; q < other.cells.size(); ++q)
        add_costs(one.cells[p], one.positions[p], other.cells[q], other.positions[q],
                  tie.costs.data());
    // The slots of one cell have the same options, and must take them in increasing order.
    for (size_t a = 0; one.cells == other.cells && a < rows; ++a)
      std::fill_n(&tie.costs[a * columns], a + 1, kForbidden);
    if (std::any_of(tie.costs.begin(), tie.costs.end(), [](int64_t cost) { return cost != 0; }))
      result_.ties.push_back(std::move(tie));
  }

  const ChoiceBuilder& builder_;
  const Network& network_;
  const Problem& problem_;
  const Plan& plan_;
  const std::vector<Plan>& rivals_;
  std::unordered_map<int, std::vector<int>> choices_of_;  // by cell of the part
  Choices result_;
};

ChoiceBuilder::ChoiceBuilder(const Network& network, const std::vector<int64_t>& soft,
                             std::vector<int64_t> own_costs)
    : network_(network),
      entries_(entries_by_cell(network, soft)),
      own_costs_(std::move(own_costs)) {
  if (own_costs_.size() != entries_.size() * network.width())
    throw std::invalid_argument("each cell and position needs a cost");
}

Choices ChoiceBuilder::build(const std::vector<std::vector<int>>& groups, const Plan& plan,
                             const std::vector<Plan>& rivals, bool is_surrounded,
                             int64_t max_entries, const Stop& stop) const {
  network_.require_plan(plan);
  for (const Plan& rival : rivals)
    if (rival.size() != plan.size()) throw std::invalid_argument("a rival is no plan");
  return Part(*this, groups, plan, rivals, is_surrounded).finish(max_entries, stop);
}

}  // namespace bmcp
