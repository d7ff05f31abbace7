#include "bounds/band_search.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr float kNoLimit = std::numeric_limits<float>::infinity();
constexpr Lanes kNoPrice{};
constexpr int16_t kDone = -1;  // packed in place of the position of a closed or finished vertex

}  // namespace

BandSearch::BandSearch(const Network& network, const std::vector<int>& core,
                       const std::vector<std::shared_ptr<BandWalks>>& tables, int scale, int width,
                       int spare, int max_states, uint64_t seed)
    : steps_(network, core, width),
      size_(steps_.size()),
      padded_(steps_.padded()),
      scale_(std::max(scale, 1)),
      spare_(spare),
      max_states_(std::max(max_states, 1)),
      seed_(mix(seed)),
      capacity_(static_cast<size_t>(width + 1) * size_),
      current_{StateSet(padded_ / 2), {}},
      next_(current_),
      scratch_(current_),
      max_pressure_(kNoLimit),
      packed_(padded_ / 2) {
  for (int v = 0; v < size_; ++v) {
    demands_.push_back(remaining_[v] = network.problem().demand(core[v]));
    if (demands_[v] > INT16_MAX || spare < 0) throw std::invalid_argument("demand out of range");
    needed_ += demands_[v];
    for (int u : core)
      if (width > 0)
        longest_ = std::max(
            longest_, network.near(0, network.problem().separation(core[v], u) + 1).second - 1);
    for (int p = width - 1; p >= 0; --p) {
      const int next = std::min(network.near(p, network.problem().cosite(core[v])).second, width);
      capacity_[p * size_ + v] = network.is_usable(core[v], p)
                                     ? static_cast<int16_t>(1 + capacity_[next * size_ + v])
                                     : capacity_[(p + 1) * size_ + v];
    }
  }
  needed_ -= spare;
  ended_ = needed_ <= 0;
  for (const auto& table : tables) add_pricing(table, core);
  const int base = pack(steps_.fresh(0));
  current_.states.insert(packed_.data(), current_.states.hash(packed_.data()));
  current_.nodes.push_back({{}, 0, base});
  work_ = int64_t{3} * width * size_ * size_;
}

void BandSearch::add_pricing(const std::shared_ptr<BandWalks>& table,
                             const std::vector<int>& core) {
  if (!table || table->prices().empty() || table->steps().closed() != steps_.closed())
    throw std::invalid_argument("unusable table");
  Pricing pricing{table, {}, std::vector<int>(size_, -1), {}, {}};
  for (int v : table->vertices()) {
    const auto found = std::lower_bound(core.begin(), core.end(), v);
    if (found == core.end() || *found != v) throw std::invalid_argument("table outside the core");
    pricing.local[found - core.begin()] = static_cast<int>(pricing.positions.size());
    pricing.positions.push_back(static_cast<int>(found - core.begin()));
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    int64_t total = 0, dearest = 0;
    for (size_t i = 0; i < pricing.positions.size(); ++i) {
      total += int64_t{table->prices()[i].at[lane]} * demands_[pricing.positions[i]];
      dearest = std::max<int64_t>(dearest, table->prices()[i].at[lane]);
    }
    if (total >= BandWalks::kMaxGain) throw std::invalid_argument("the prices are too large");
    pricing.allowance.at[lane] = static_cast<int32_t>(std::min(total, dearest * spare_));
  }
  pricings_.push_back(std::move(pricing));
}

// Fills packed_ from these positions and remaining_, and returns the base.
int BandSearch::pack(const int16_t* earliest) {
  int16_t cells[2 * BandSteps::kMaxSize];
  int base = steps_.closed();
  for (int v = 0; v < size_; ++v)
    if (remaining_[v]) base = std::min<int>(base, earliest[v]);
  for (int v = 0; v < padded_; ++v) {
    const bool is_open = remaining_[v] && earliest[v] < steps_.closed();
    cells[v] = is_open ? static_cast<int16_t>(earliest[v] - base) : kDone;
    cells[padded_ + v] = static_cast<int16_t>(remaining_[v]);
  }
  std::memcpy(packed_.data(), cells, 4 * padded_);
  return base;
}

bool BandSearch::advance(int64_t budget, const Stop& stop) {
  try {
    for (const int64_t limit = work_ + budget; !ended_ && work_ < limit;) {
      if (num_expanded_ % 64 == 0) stop.throw_if_due();
      expand(static_cast<int>(num_expanded_), stop);
      if (++num_expanded_ == current_.nodes.size()) finish_layer();
    }
  } catch (...) {
    cut_ = true;  // a half-expanded state may have lost children
    throw;
  }
  return ended_;
}

void BandSearch::finish_layer() {
  if (next_.nodes.size() > max_states_) cut_next_layer();
  std::swap(current_, next_);
  next_.states.clear();
  next_.nodes.clear();
  num_expanded_ = 0;
  max_pressure_ = kNoLimit;
  auto& steps = trail_.emplace_back();
  steps.reserve(current_.nodes.size());
  earliest_base_ = steps_.closed();
  for (const Node& node : current_.nodes) {
    steps.push_back(node.step);
    earliest_base_ = std::min(earliest_base_, node.base);
  }
  ended_ = current_.nodes.empty() || static_cast<int>(trail_.size()) == needed_;
}

void BandSearch::expand(int parent, const Stop& stop) {
  int16_t cells[2 * BandSteps::kMaxSize];
  std::memcpy(cells, current_.states[parent], 4 * padded_);
  const int base = current_.nodes[parent].base, closed = steps_.closed();
  // To the tables a finished vertex looks rested, which keeps them near the states that they know.
  BandSteps::State open, rested, after;
  for (int v = 0; v < padded_; ++v) {
    remaining_[v] = cells[padded_ + v];
    open.at[v] = static_cast<int16_t>(cells[v] == kDone ? closed : base + cells[v]);
    rested.at[v] = remaining_[v] ? open.at[v] : steps_.fresh(base)[v];
  }
  for (Pricing& pricing : pricings_)
    kernels_.total_price(pricing.table->prices().data(), pricing.positions.data(),
                         static_cast<int>(pricing.positions.size()), remaining_, &pricing.total);
  uint8_t moves[BandSteps::kMaxSize];
  const int count = steps_.moves(open.at, moves);
  work_ += 80 + (10 + 2 * pricings_.size()) * size_ + (60 + 5 * size_) * count;

  for (int i = 0; i < count; ++remaining_[moves[i++]]) {
    const int v = moves[i];
    --remaining_[v];
    steps_.place(v, rested.at, after.at);
    Node child{{parent, v}, 0, pack(after.at)};
    const uint64_t hash = next_.states.hash(packed_.data());
    const int twin = next_.states.find(packed_.data(), hash);
    if (twin != StateSet::kAbsent && next_.nodes[twin].base <= child.base) continue;
    Ranking ranking(kernels_, longest_, std::max(0, open.at[v] - earliest_base_), mix(hash + seed_),
                    max_pressure_);
    if (!survives(v, after.at, ranking, stop)) continue;
    child.pressure = ranking.pressure();
    if (twin != StateSet::kAbsent) {
      next_.nodes[twin] = child;
    } else {
      next_.states.insert(packed_.data(), hash);
      next_.nodes.push_back(child);
      if (next_.nodes.size() >= 2 * max_states_) cut_next_layer();
    }
  }
}

// Puts the child to each sound test, and shows the ranking how much room each one leaves. The
// ranking can reject a child only in a layer that has been cut already.
bool BandSearch::survives(int placed, const int16_t* earliest, Ranking& ranking, const Stop& stop) {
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
    for (size_t i = 0; i < pricing.positions.size(); ++i)
      own.at[i] = earliest[pricing.positions[i]];
    const int64_t work_before = table.work();
    Lanes gains = table.gains_from(own.at, stop), slack;
    work_ += 30 + table.work() - work_before;
    for (int lane = 0; lane < kLanes; ++lane) gains.at[lane] += pricing.allowance.at[lane];
    const int member = pricing.local[placed];
    const Lanes& price = member < 0 ? kNoPrice : table.prices()[member];
    if (const uint32_t short_lanes = kernels_.slack(0, &pricing.total, &price, &gains, &slack)) {
      if (!(short_lanes & pricing.pruners)) pricing.pruners |= 1u << __builtin_ctz(short_lanes);
      return false;
    }
    ranking.add_slack(slack, scale_);
    if (ranking.is_cut()) return false;
  }
  return !ranking.is_cut();
}

void BandSearch::cut_next_layer() {
  cut_ = true;
  max_pressure_ = keep_least_pressed(next_, scratch_, max_states_);
  work_ += 60 * max_states_;
}

Plan BandSearch::plan() const {
  if (!ended_ || current_.nodes.empty()) return {};
  const auto is_earlier = [](const Node& a, const Node& b) { return a.pressure < b.pressure; };
  int id =
      static_cast<int>(std::min_element(current_.nodes.begin(), current_.nodes.end(), is_earlier) -
                       current_.nodes.begin());
  std::vector<int> order(trail_.size()), next_slot{0};
  for (size_t layer = trail_.size(); layer-- > 0; id = trail_[layer][id].parent)
    order[layer] = trail_[layer][id].vertex;
  for (int demand : demands_) next_slot.push_back(next_slot.back() + demand);
  Plan plan(next_slot.back(), kUnserved);
  BandSteps::State state;
  std::copy_n(steps_.fresh(0), padded_, state.at);
  for (int v : order) {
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
