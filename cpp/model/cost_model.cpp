#include "model/cost_model.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kMaxCellsOfDenseIndex = 1500;  // its 9 MB are about what a cache holds
constexpr size_t kMaxExtents = 100'000'000;  // distinct distances times positions

}  // namespace

CostModel::CostModel(const Network& network, const std::vector<int64_t>& soft,
                     std::vector<int32_t> own_costs, int64_t unit)
    : network_(network),
      size_(network.problem().size()),
      stride_((network.width() + kLanes - 1) / kLanes * kLanes),
      unit_(unit),
      own_costs_(std::move(own_costs)) {
  const int size = size_;
  if (own_costs_.size() != static_cast<size_t>(size) * network.width())
    throw std::invalid_argument("each cell and position needs a cost");
  if (int64_t{size} * stride_ > INT32_MAX) throw std::overflow_error("the tables are too large");
  CostEntries entries = entries_by_cell(network, soft);
  index_distances(entries);
  for (int v = 0; v < size; ++v) {
    const std::vector<CostEntry> own = std::move(entries[v]);
    for (size_t begin = 0, end = 0; begin < own.size(); begin = end) {
      while (end < own.size() && own[end].other == own[begin].other) ++end;
      add_relation(&own[begin], own.data() + end);
    }
    first_relation_.push_back(static_cast<int32_t>(relations_.size()));
    add_links(v);
  }
  if (size > kMaxCellsOfDenseIndex) return;
  relation_of_pair_.assign(size * size, -1);
  for (int v = 0; v < size; ++v)
    for (int index = first_relation_[v]; index < first_relation_[v + 1]; ++index)
      relation_of_pair_[v * size + relations_[index].other] = index;
}

void CostModel::index_distances(const CostEntries& entries) {
  for (const std::vector<CostEntry>& own : entries)
    for (const CostEntry& entry : own) {
      const auto at = std::lower_bound(distances_.begin(), distances_.end(), entry.distance);
      if (at == distances_.end() || *at != entry.distance) distances_.insert(at, entry.distance);
      if (distances_.size() * network_.width() > kMaxExtents)
        throw std::overflow_error("there are too many different separations");
    }
  for (int32_t distance : distances_)
    for (int position = 0; position < network_.width(); ++position) {
      const auto [first, end] = network_.near(position, distance);
      extents_.push_back({static_cast<int16_t>(first), static_cast<int16_t>(end)});
    }
}

int CostModel::index_of(int32_t distance) const {
  return static_cast<int>(std::lower_bound(distances_.begin(), distances_.end(), distance) -
                          distances_.begin());
}

// The steps beyond the hard separation stay, and one negative step cancels them within it.
void CostModel::add_relation(const CostEntry* begin, const CostEntry* end) {
  int32_t separation = 0, total = 0;
  for (const CostEntry* entry = begin; entry < end; ++entry)
    if (entry->cost == CostEntry::kHard) separation = entry->distance;
  const int first_step = static_cast<int>(steps_.size());
  for (const CostEntry* entry = begin; entry < end; ++entry)
    if (entry->distance > separation) total += static_cast<int32_t>(entry->cost);
  if (separation) steps_.push_back({index_of(separation), true, -total});
  for (const CostEntry* entry = begin; entry < end; ++entry)
    if (entry->distance > separation)
      steps_.push_back({index_of(entry->distance), false, static_cast<int32_t>(entry->cost)});
  relations_.push_back({begin->other, first_step, static_cast<int>(steps_.size())});
}

// A link carries two steps, so the usual co-channel and adjacent-channel costs take just one.
void CostModel::add_links(int v) {
  std::vector<LinkOfCell> soft, hard;
  for (int index = 0; index < num_relations(v); ++index) {
    const Relation& relation = relation_at(v, index);
    if (are_in_one_group(v, relation.other)) continue;
    const int32_t row = relation.other * stride_;
    const Step first = steps_[relation.first_step];
    if (first.is_hard) hard.push_back({first.distance, first.distance, {row, 0, 1}});
    if (first.cost == 0) continue;
    for (int at = relation.first_step; at < relation.end_step; at += 2) {
      const Step inner = steps_[at];
      const Step outer =
          at + 1 < relation.end_step ? steps_[at + 1] : Step{inner.distance, false, 0};
      soft.push_back({inner.distance, outer.distance, {row, inner.cost, outer.cost}});
    }
  }
  add_bundles(soft, soft_);
  add_bundles(hard, hard_);
}

void CostModel::add_bundles(std::vector<LinkOfCell>& own, Links& to) {
  const auto distances = [](const LinkOfCell& link) { return std::pair(link.inner, link.outer); };
  std::stable_sort(own.begin(), own.end(),
                   [&](const auto& a, const auto& b) { return distances(a) < distances(b); });
  for (size_t i = 0; i < own.size(); ++i) {
    const auto next = static_cast<int32_t>(to.links.size());
    if (i == 0 || distances(own[i]) != distances(own[i - 1]))
      to.bundles.push_back({own[i].inner, own[i].outer, next, next});
    to.links.push_back(own[i].link);
    ++to.bundles.back().end_link;
  }
  to.first_bundle.push_back(static_cast<int32_t>(to.bundles.size()));
}

bool CostModel::are_in_one_group(int u, int v) const {
  return network_.group(u) && network_.group(u) == network_.group(v);
}

int64_t CostModel::most_blockers() const {
  const Problem& problem = network_.problem();
  int64_t most = 0;
  for (int v = 0; v < size_; ++v) {
    int64_t count = 0;
    for (int position = 0; position < network_.width(); ++position) {
      const auto conflicts = network_.conflicts(v, position);
      count = std::max<int64_t>(count, conflicts.end() - conflicts.begin());
    }
    for (int index = 0; index < num_relations(v); ++index) {
      const auto [u, first_step, end_step] = relation_at(v, index);
      if (!steps_[first_step].is_hard) continue;
      // One cell's channels near a position are at least its co-site separation apart.
      const int64_t separation = distances_[steps_[first_step].distance];
      count += std::min<int64_t>(problem.demand(u), 2 * separation / problem.cosite(u) + 1);
    }
    for (const Difference& difference : network_.differences(v))
      count += difference.is_hard() ? problem.demand(difference.other) : 0;
    most = std::max(most, count);
  }
  return most;
}

const CostModel::Relation* CostModel::find_relation(int u, int v) const {
  const Relation* end = relations_.data() + first_relation_[u + 1];
  const Relation* found = std::partition_point(relations_.data() + first_relation_[u], end,
                                               [&](const Relation& own) { return own.other < v; });
  return found != end && found->other == v ? found : nullptr;
}

int32_t CostModel::pair_cost(const Relation& relation, int position, int other) const {
  int32_t cost = 0;
  for (int index = relation.first_step; index < relation.end_step; ++index) {
    const Extent near = extent(steps_[index].distance, position);
    if (near.first <= other && other < near.end) cost += steps_[index].cost;
  }
  return cost;
}

}  // namespace bmcp
