#include "model/network.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <stdexcept>
#include <tuple>

namespace bmcp {
namespace {

// These limit the steps spent on listing a group's options. A pair takes 3 steps for each position,
// but a long chain has exponentially many options.
constexpr int kStepsPerPosition = 64, kLeastSteps = 20'000;
constexpr size_t kMaxGroupSize = 1000;  // listing options recurses this deep

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

bool precedes(Placement a, Placement b) {
  return std::tie(a.vertex, a.position) < std::tie(b.vertex, b.position);
}

}  // namespace

Network::Network(const Problem& problem, std::vector<Color> channels, std::vector<uint8_t> flags,
                 const std::vector<int>& duplex, const std::vector<int>& conflicts,
                 std::vector<uint8_t> required, const std::vector<int64_t>& differences)
    : problem_(problem),
      channels_(std::move(channels)),
      flags_(std::move(flags)),
      required_(std::move(required)),
      duplex_(problem.size()),
      group_of_(problem.size(), -1),
      rivals_(problem.size()),
      differences_(problem.size()) {
  require(channels_.size() <= kMaxWidth, "too many channels");
  require(std::adjacent_find(channels_.begin(), channels_.end(), std::greater_equal<>()) ==
              channels_.end(),
          "channels must increase");
  require(flags_.size() == index(problem.size(), 0) && required_.size() == duplex_.size(),
          "each vertex needs its flags");
  for (size_t row = 0; row + 2 < duplex.size(); row += 3) {
    const int u = duplex[row], v = duplex[row + 1], distance = duplex[row + 2];
    problem.require_vertices({u, v});
    require(problem.demand(u) == 1 && problem.demand(v) == 1, "a duplex pair has demands of 1");
    duplex_[u].push_back({v, distance});
    duplex_[v].push_back({u, distance});
  }
  if (!conflicts.empty()) index_conflicts(conflicts);
  index_differences(differences);
  for (std::vector<int>& own : rivals_) {
    std::sort(own.begin(), own.end());
    own = {own.begin(), std::unique(own.begin(), own.end())};
  }
  form_groups();
}

void Network::index_conflicts(const std::vector<int>& rows) {
  std::vector<std::pair<Placement, Placement>> pairs;
  for (size_t row = 0; row + 3 < rows.size(); row += 4) {
    const Placement one{rows[row], rows[row + 1]}, other{rows[row + 2], rows[row + 3]};
    for (const Placement& end : {one, other})
      require(end.vertex >= 0 && end.vertex < problem_.size() && end.position >= 0 &&
                  end.position < width(),
              "conflict out of range");
    pairs.emplace_back(one, other);
    pairs.emplace_back(other, one);
  }
  std::sort(pairs.begin(), pairs.end(), [](const auto& a, const auto& b) {
    return precedes(a.first, b.first) ||
           (!precedes(b.first, a.first) && precedes(a.second, b.second));
  });
  first_conflict_.resize(flags_.size() + 1);
  for (const auto& [one, other] : pairs) {
    ++first_conflict_[index(one.vertex, one.position) + 1];
    conflicts_.push_back(other);
    if (other.vertex != one.vertex) rivals_[one.vertex].push_back(other.vertex);
  }
  std::partial_sum(first_conflict_.begin(), first_conflict_.end(), first_conflict_.begin());
}

void Network::index_differences(const std::vector<int64_t>& rows) {
  for (size_t row = 0; row + 5 < rows.size(); row += 6) {
    const int u = static_cast<int>(rows[row]), v = static_cast<int>(rows[row + 1]);
    Difference difference{v, rows[row + 2], rows[row + 3], rows[row + 4], rows[row + 5]};
    problem_.require_vertices({u});
    problem_.require_vertices({v});
    require(difference.first >= 0 && difference.step > 0, "unusable difference");
    differences_[u].push_back(difference);
    if (u == v) continue;
    difference.other = u;
    differences_[v].push_back(difference);
    if (!difference.is_hard()) continue;
    rivals_[u].push_back(v);
    rivals_[v].push_back(u);
  }
}

// Makes a group of each connected component of the duplex rules.
void Network::form_groups() {
  for (int root = 0; root < problem_.size(); ++root) {
    if (duplex_[root].empty() || group_of_[root] >= 0) continue;
    Group group{{root}, {}};
    group_of_[root] = static_cast<int>(groups_.size());
    for (size_t i = 0; i < group.members.size(); ++i)
      for (const Neighbor& partner : duplex_[group.members[i]])
        if (std::exchange(group_of_[partner.vertex], group_of_[root]) < 0)
          group.members.push_back(partner.vertex);
    std::vector<int> chosen;
    int64_t steps_left = std::max(kLeastSteps, kStepsPerPosition * width());
    if (group.members.size() <= kMaxGroupSize) list_options(group, chosen, steps_left);

    std::vector<std::pair<int, int>> by_top;
    for (int i = 0; i < group.num_options(); ++i)
      by_top.emplace_back(*std::max_element(group.option(i), group.option(i) + group.size()), i);
    std::sort(by_top.begin(), by_top.end());
    std::vector<int> sorted;
    for (const auto& entry : by_top)
      sorted.insert(sorted.end(), group.option(entry.second),
                    group.option(entry.second) + group.size());
    group.options = std::move(sorted);
    groups_.push_back(std::move(group));
  }
}

// Adds each option that starts with the positions in `chosen`, by backtracking.
// Members were found breadth first, so each but the first has a partner among those before it.
void Network::list_options(Group& group, std::vector<int>& chosen, int64_t& steps_left) const {
  if (chosen.size() == group.members.size()) {
    group.options.insert(group.options.end(), chosen.begin(), chosen.end());
    return;
  }
  const auto attempt = [&](int position) {
    if (position < 0 || --steps_left <= 0 || !fits_group(group, chosen, position)) return;
    chosen.push_back(position);
    list_options(group, chosen, steps_left);
    chosen.pop_back();
  };
  if (chosen.empty()) {
    for (int position = 0; position < width(); ++position) attempt(position);
    return;
  }
  for (size_t i = 0; i < chosen.size(); ++i)
    for (const auto [partner, distance] : duplex_[group.members[chosen.size()]])
      if (partner == group.members[i]) {
        attempt(position_of(channel(chosen[i]) - distance));
        if (distance > 0) attempt(position_of(channel(chosen[i]) + distance));
        return;
      }
}

bool Network::fits_group(const Group& group, const std::vector<int>& chosen, int position) const {
  const int v = group.members[chosen.size()];
  if (!is_usable(v, position)) return false;
  for (size_t i = 0; i < chosen.size(); ++i) {
    if (!compatible({v, position}, {group.members[i], chosen[i]})) return false;
    for (const auto [partner, distance] : duplex_[v])
      if (partner == group.members[i] &&
          std::abs(channel(chosen[i]) - channel(position)) != distance)
        return false;
  }
  return true;
}

int Network::first_from(Color channel) const {
  return static_cast<int>(std::lower_bound(channels_.begin(), channels_.end(), channel) -
                          channels_.begin());
}

int Network::position_of(Color channel) const {
  const int position = first_from(channel);
  return position < width() && channels_[position] == channel ? position : -1;
}

std::pair<int, int> Network::near(int position, int separation) const {
  const Color center = channels_[position];
  const int first = position - separation + 1, last = position + separation - 1;
  if (first >= 0 && last < width() && channels_[last] - channels_[first] == last - first)
    return {first, last + 1};  // no gap, as in most bands
  return {first_from(center - separation + 1), first_from(center + separation)};
}

Network::Placements Network::conflicts(int v, int position) const {
  if (conflicts_.empty()) return {nullptr, nullptr};
  const uint32_t* first = &first_conflict_[index(v, position)];
  return {conflicts_.data() + first[0], conflicts_.data() + first[1]};
}

bool Network::compatible(Placement one, Placement other) const {
  const Placements excluded = conflicts(one.vertex, one.position);
  const Color distance = std::abs(channel(one.position) - channel(other.position));
  for (const Difference& difference : differences_[one.vertex])
    if (difference.other == other.vertex && difference.is_hard() && difference.holds(distance))
      return false;
  return distance >= problem_.separation(one.vertex, other.vertex) &&
         !std::binary_search(excluded.begin(), excluded.end(), other, precedes);
}

void Network::require_plan(const Plan& plan) const {
  require(plan.size() == static_cast<size_t>(problem_.num_slots()), "each slot needs an entry");
  for (int position : plan)
    require(position >= kUnserved && position < width(), "no such position");
}

}  // namespace bmcp
