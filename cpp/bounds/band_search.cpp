#include "bounds/band_search.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr Lanes kNoPrice{};
constexpr int16_t kDone = -1;  // packed in place of the position of a closed or finished vertex

}  // namespace

BandSearch::BandSearch(const Network& network, const std::vector<int>& core,
                       const std::vector<std::shared_ptr<BandWalks>>& tables, int scale, int width,
                       int spare, int beam, uint64_t seed)
    : steps_(network, core, width),
      size_(steps_.size()),
      padded_(steps_.padded()),
      scale_(std::max(scale, 1)),
      spare_(spare),
      search_(padded_ / 2, beam, 0, seed),
      capacity_(static_cast<size_t>(width + 1) * size_),
      packed_(padded_ / 2) {
  int num_slots = 0;
  for (int v = 0; v < size_; ++v) {
    remaining_[v] = network.problem().demand(core[v]);
    demands_.push_back(remaining_[v]);
    if (demands_[v] > INT16_MAX || spare < 0) throw std::invalid_argument("demand out of range");
    num_slots += demands_[v];
    for (int u : core) {
      const int separation = network.problem().separation(core[v], u);
      if (width > 0) longest_ = std::max(longest_, network.near(0, separation + 1).second - 1);
    }
    for (int p = width - 1; p >= 0; --p) {
      const int next = std::min(network.near(p, network.problem().cosite(core[v])).second, width);
      capacity_[p * size_ + v] = network.is_usable(core[v], p)
                                     ? static_cast<int16_t>(1 + capacity_[next * size_ + v])
                                     : capacity_[(p + 1) * size_ + v];
    }
  }
  for (const auto& table : tables) add_pricing(table, core);
  const int base = pack(steps_.fresh(0));
  search_.start(packed_.data(), base, num_slots - spare);
  search_.add_work(int64_t{3} * width * size_ * size_);
}

void BandSearch::add_pricing(const std::shared_ptr<BandWalks>& table,
                             const std::vector<int>& core) {
  if (!table || table->prices().empty() || table->steps().closed() != steps_.closed())
    throw std::invalid_argument("unusable table");
  Pricing pricing{table, indices_of(table->vertices(), core), std::vector<int>(size_, -1), {}, {}};
  for (size_t i = 0; i < pricing.indices.size(); ++i)
    pricing.members[pricing.indices[i]] = static_cast<int>(i);
  for (int lane = 0; lane < kLanes; ++lane) {
    int64_t total = 0, dearest = 0;
    for (size_t i = 0; i < pricing.indices.size(); ++i) {
      total += int64_t{table->prices()[i].at[lane]} * demands_[pricing.indices[i]];
      dearest = std::max<int64_t>(dearest, table->prices()[i].at[lane]);
    }
    if (total >= BandWalks::kMaxGain) throw std::invalid_argument("the prices are too large");
    pricing.allowance.at[lane] = static_cast<int32_t>(std::min(total, dearest * spare_));
  }
  pricings_.push_back(std::move(pricing));
}

// Fills packed_ from these positions and remaining_, and returns the base.
int BandSearch::pack(const int16_t* earliest) {
  int16_t entries[2 * BandSteps::kMaxSize];
  int base = steps_.closed();
  for (int v = 0; v < size_; ++v)
    if (remaining_[v]) base = std::min<int>(base, earliest[v]);
  for (int v = 0; v < padded_; ++v) {
    const bool is_open = remaining_[v] && earliest[v] < steps_.closed();
    entries[v] = is_open ? static_cast<int16_t>(earliest[v] - base) : kDone;
    entries[padded_ + v] = static_cast<int16_t>(remaining_[v]);
  }
  std::memcpy(packed_.data(), entries, 4 * padded_);
  return base;
}

bool BandSearch::advance(int64_t budget, const Stop& stop) {
  return search_.advance(budget, [&](int parent) { expand(parent, stop); });
}

void BandSearch::expand(int parent, const Stop& stop) {
  if (parent % 64 == 0) stop.throw_if_due();
  int16_t entries[2 * BandSteps::kMaxSize];
  std::memcpy(entries, search_.state(parent), 4 * padded_);
  const int base = search_.nodes()[parent].time, closed = steps_.closed();
  // To the tables a finished vertex looks rested, which keeps them near the states that they know.
  BandSteps::State open, rested, after;
  for (int v = 0; v < padded_; ++v) {
    remaining_[v] = entries[padded_ + v];
    open.at[v] = static_cast<int16_t>(entries[v] == kDone ? closed : base + entries[v]);
    rested.at[v] = remaining_[v] ? open.at[v] : steps_.fresh(base)[v];
  }
  for (Pricing& pricing : pricings_)
    kernels_.total_price(pricing.table->prices().data(), pricing.indices.data(),
                         static_cast<int>(pricing.indices.size()), remaining_, &pricing.total);
  uint8_t moves[BandSteps::kMaxSize];
  const int count = steps_.moves(open.at, moves);
  search_.add_work(80 + (10 + 2 * pricings_.size()) * size_ + (60 + 5 * size_) * count);

  for (int i = 0; i < count; ++i) {
    const int v = moves[i];
    --remaining_[v];
    steps_.place(v, rested.at, after.at);
    const Node child{pack(after.at), {parent, v}};
    const int delay = std::max(0, open.at[v] - search_.earliest_time());
    search_.offer(packed_.data(), child, delay, longest_,
                  [&](Ranking& ranking) { return survives(v, after.at, ranking, stop); });
    ++remaining_[v];
  }
}

// Puts the child to each sound test, and shows the ranking how much room each one leaves. The
// ranking can reject a child only in a layer that has been cut already.
bool BandSearch::survives(int placed, const int16_t* earliest, Ranking& ranking, const Stop& stop) {
  // A vertex's surplus is how many more channels its own list has left than it still needs.
  int lost = 0, least_surplus = steps_.closed();
  for (int v = 0; v < size_; ++v) {
    if (!remaining_[v]) continue;
    const int surplus = capacity_[earliest[v] * size_ + v] - remaining_[v];
    lost += std::max(0, -surplus);
    least_surplus = std::min(least_surplus, std::max(surplus, 0));
  }
  if (lost > spare_) return false;
  ranking.add_room(Color{least_surplus + spare_ - lost} * longest_ + longest_ / 2);

  for (Pricing& pricing : pricings_) {
    BandWalks& table = *pricing.table;
    BandSteps::State own;
    std::fill_n(own.at, table.steps().padded(), static_cast<int16_t>(steps_.closed()));
    for (size_t i = 0; i < pricing.indices.size(); ++i) own.at[i] = earliest[pricing.indices[i]];
    const int64_t work_before = table.work();
    Lanes gains = table.gains_from(own.at, stop);
    search_.add_work(30 + table.work() - work_before);
    for (int lane = 0; lane < kLanes; ++lane) gains.at[lane] += pricing.allowance.at[lane];
    const int member = pricing.members[placed];
    const Lanes& price = member < 0 ? kNoPrice : table.prices()[member];
    Lanes slack;
    if (const uint32_t short_lanes = kernels_.slack(0, &pricing.total, &price, &gains, &slack)) {
      if (!(short_lanes & pricing.pruners)) pricing.pruners |= 1u << __builtin_ctz(short_lanes);
      return false;
    }
    ranking.add_slack(slack, scale_);
    if (ranking.is_cut()) return false;
  }
  return !ranking.is_cut();
}

Plan BandSearch::plan() const {
  if (!search_.has_succeeded()) return {};
  const std::vector<Node>& nodes = search_.nodes();
  const auto is_less_pressed = [](const Node& a, const Node& b) { return a.pressure < b.pressure; };
  const auto best = std::min_element(nodes.begin(), nodes.end(), is_less_pressed);
  std::vector<int> next_slot{0};
  for (int demand : demands_) next_slot.push_back(next_slot.back() + demand);
  Plan plan(next_slot.back(), kUnserved);
  BandSteps::State state;
  std::copy_n(steps_.fresh(0), padded_, state.at);
  for (int v : search_.walk_to(static_cast<int>(best - nodes.begin()))) {
    plan[next_slot[v]++] = state.at[v];
    steps_.place(v, state.at, state.at);
  }
  return plan;
}

std::vector<uint32_t> BandSearch::pruning_vectors() const {
  std::vector<uint32_t> result;
  for (const Pricing& pricing : pricings_) result.push_back(pricing.pruners);
  return result;
}

}  // namespace bmcp
