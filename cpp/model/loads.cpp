#include "model/loads.hpp"

#include <stdexcept>

namespace bmcp {
namespace {

constexpr size_t kMaxTies = 20'000'000;  // they take a gigabyte

}  // namespace

Loads::Loads(const Network& network, const std::vector<int64_t>& pairs,
             std::vector<int64_t> own_costs, const std::vector<int64_t>& fixed)
    : network_(network), own_costs_(std::move(own_costs)), carriers_of_(network.problem().size()) {
  const Problem& problem = network.problem();
  if (own_costs_.size() != carriers_of_.size() * network.width())
    throw std::invalid_argument("each cell and position needs a cost");
  for (int v = 0; v < problem.size(); ++v) owners_.insert(owners_.end(), problem.demand(v), v);
  for (size_t at = 0; at + 1 < fixed.size(); at += 2) {
    if (fixed[at + 1] < 0 || fixed[at + 1] >= network.width()) throw std::invalid_argument("fixed");
    owners_.push_back(static_cast<int>(fixed[at]));
    fixed_positions_.push_back(static_cast<int>(fixed[at + 1]));
  }
  for (int carrier = 0; carrier < static_cast<int>(owners_.size()); ++carrier)
    carriers_of_.at(owners_[carrier]).push_back(carrier);
  ties_.resize(owners_.size());
  size_t count = 0;
  for (size_t at = 0; at + 5 < pairs.size(); at += 6) {
    const int64_t* row = &pairs[at];
    const int u = static_cast<int>(row[0]), v = static_cast<int>(row[1]);
    for (int one : carriers_of_.at(u))
      for (int other : carriers_of_.at(v)) {
        if (u == v && one >= other) continue;
        if ((count += 2) > kMaxTies) throw std::overflow_error("too many pairs of channels");
        ties_[one].push_back({{v, row[2], row[3], row[4], row[5]}, other});
        ties_[other].push_back({{u, row[2], row[3], row[4], row[5]}, one});
      }
  }
}

std::vector<int> Loads::positions_in(const Plan& plan) const {
  std::vector<int> positions = plan;
  positions.insert(positions.end(), fixed_positions_.begin(), fixed_positions_.end());
  return positions;
}

std::vector<int64_t> Loads::by_cell(const std::vector<int>& positions) const {
  std::vector<int64_t> loads(carriers_of_.size());
  for (int carrier = 0; carrier < static_cast<int>(owners_.size()); ++carrier) {
    const int v = owners_[carrier];
    const Color here = network_.channel(positions[carrier]);
    loads[v] += own_cost(v, positions[carrier]);
    for (const Tie& tie : ties_[carrier])
      if ((tie.other != v || carrier < tie.carrier) &&
          tie.holds(std::abs(here - network_.channel(positions[tie.carrier]))))
        loads[v] += tie.cost;
  }
  return loads;
}

}  // namespace bmcp
