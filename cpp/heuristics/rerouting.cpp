#include "heuristics/rerouting.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <tuple>

namespace bmcp {
namespace {

constexpr int kLanesPerVector = 8;
constexpr int kWasteSteps = 16;       // to a channel, in the waste lane
constexpr float kMaxWaste = 1.5f;     // channels, on one detour; more is rarely won back
constexpr int kShufflesPerRound = 5;  // they cost next to nothing beside the trees

// More rounds gain more than a wider beam or more detours in each.
constexpr int kBeam = 20;
constexpr int kDetoursPerMove = 3;

// Detours of low rank are preferred. Small ones combine best, and noise varies the choice.
constexpr int kRankPerChange = 8, kRankPerMended = -48, kRankNoise = 40;

// These are the resting weights of a color too few or too many, of a channel over the target, and
// of a step of waste. Time is easy to win back at the end of the walk, and waste is not.
constexpr int kWeight = 48, kTimeWeight = 8, kWasteWeight = 16;
// What is wrong doubles its weight in six rounds, which is soon enough to leave a local minimum.
constexpr int kRaise = kWeight / 6;
constexpr int kRoundsPerFading = 30;  // slow enough to remember which vertices are hard to place
constexpr int kMaxWeight = 2000;      // keeps penalties within 32 bits

int16_t clamped(float value) {
  return static_cast<int16_t>(std::clamp(std::round(value), -2e3f, 2e3f));
}

}  // namespace

Rerouting::Rerouting(const Problem& problem, const std::vector<int>& core, const WalkGraph& graph,
                     const WalkPrices& prices, int target, const Coloring& start, uint64_t seed)
    : num_vertices_(graph.num_vertices),
      num_lanes_((num_vertices_ + 1) / kLanesPerVector * kLanesPerVector + kLanesPerVector),
      time_lane_(num_vertices_),
      waste_lane_(num_vertices_ + 1),
      target_(target),
      random_(seed),
      route_(graph, prices),
      balance_(num_lanes_) {
  problem.require_vertices(core);
  double needed = 0;
  for (size_t v = 0; v < core.size() && v < prices.by_vertex.size(); ++v) {
    demands_.push_back(problem.demand(core[v]));
    needed += static_cast<double>(prices.by_vertex[v]) * demands_[v] / prices.scale;
  }
  const size_t num_colors = std::accumulate(demands_.begin(), demands_.end(), size_t{0});
  if (core.size() != prices.by_vertex.size() || start.size() != num_colors || num_colors < 1 ||
      num_colors > kMaxTarget || target < 1 || target > kMaxTarget ||
      graph.longest > kMaxTarget / 10)
    throw std::invalid_argument("unusable core");
  slack_ = static_cast<float>(target - 1 - needed) + route_.best_gain();
  unit_ = std::max(1.0f, target / (3.0f * num_colors));

  // The weights say what a lack or an excess costs in each lane of a balance. A key hashes a
  // balance by its factors, and its caps hide an excess that costs nothing. All start at zero.
  for (Balance* lanes : {&lack_weights_, &excess_weights_, &key_factors_, &key_caps_})
    lanes->assign(balance_.size(), 0);
  for (int v = 0; v < num_vertices_; ++v) {
    // A color too many wastes its price, so only a cheap vertex can have one.
    const bool is_dear = static_cast<float>(prices.by_vertex[v]) / prices.scale > slack_ + 1e-3f;
    lack_weights_[v] = kWeight;
    excess_weights_[v] = is_dear ? kWeight : 0;
    key_factors_[v] = static_cast<int16_t>(random_.below(1 << 11));
    key_caps_[v] = is_dear ? INT16_MAX : 0;
  }
  lack_weights_[time_lane_] = clamped(std::ceil(kTimeWeight / unit_));
  lack_weights_[waste_lane_] = kWasteWeight;
  resting_lack_ = lack_weights_;
  resting_excess_ = excess_weights_;
  follow(problem, core, start);
  update_balance();
}

// Each step takes the move that delays the rest of `start` least, and at a tie wastes least.
void Rerouting::follow(const Problem& problem, const std::vector<int>& core,
                       const Coloring& start) {
  std::vector<Coloring> pending;  // by vertex, the next one last
  auto color = start.begin();
  for (int demand : demands_) {
    Coloring& own = pending.emplace_back();
    std::copy_if(color, color + demand, std::back_inserter(own), [](Color c) { return c > 0; });
    std::sort(own.rbegin(), own.rend());
    color += demand;
  }
  const auto rank = [&](const Route::Arc& arc) {
    Color delay = -kMaxTarget;
    for (int v = 0; v < num_vertices_; ++v) {
      const int separation = v == arc.vertex ? 0 : problem.separation(core[arc.vertex], core[v]);
      if (!pending[v].empty()) delay = std::max(delay, arc.time + separation - pending[v].back());
    }
    const Coloring& own = pending[arc.vertex];
    return std::tuple(delay, own.empty() ? kMaxTarget : own.back(), arc.waste > 1e-3f,
                      random_.below(1 << 20));
  };
  for (;;) {
    auto [best, end] = route_.next_arcs();
    if (best == end) return;
    auto best_rank = rank(route_.arc(best));
    for (int other = best + 1; other < end; ++other)
      if (const auto other_rank = rank(route_.arc(other)); other_rank < best_rank) {
        best = other;
        best_rank = other_rank;
      }
    const Route::Arc& arc = route_.arc(best);
    if (route_.time() + arc.time >= target_) return;
    route_.append(best);
    if (!pending[arc.vertex].empty()) pending[arc.vertex].pop_back();
  }
}

void Rerouting::update_balance() {
  for (int v = 0; v < num_vertices_; ++v) balance_[v] = static_cast<int16_t>(-demands_[v]);
  for (int index = 0; index < route_.length(); ++index) ++balance_[route_[index].vertex];
  balance_[time_lane_] = static_cast<int16_t>(target_ - 1 - route_.time());
  balance_[waste_lane_] = clamped(kWasteSteps * (slack_ - route_.waste()) / unit_);
}

bool Rerouting::is_solved() const {
  const auto is_met = [](int16_t spare) { return spare >= 0; };
  return route_.time() < target_ &&
         std::all_of(balance_.begin(), balance_.begin() + num_vertices_, is_met);
}

int Rerouting::penalty(const int16_t* balance, const int16_t* change) const {
  const int16_t *lack_weights = lack_weights_.data(), *excess_weights = excess_weights_.data();
  int total = 0;
  // This loop is written so that compilers turn it into multiply-adds on whole vectors.
  for (int lane = 0, count = num_lanes_ & -kLanesPerVector; lane < count; ++lane) {
    const int16_t spare = balance[lane] + change[lane];
    const int16_t excess = std::max<int16_t>(spare, 0), lack = excess - spare;
    total += lack * lack_weights[lane];
    total += excess * excess_weights[lane];
  }
  return total;
}

uint32_t Rerouting::key_of(const int16_t* balance) const {
  uint32_t key = 0;
  for (int lane = 0, count = num_lanes_ & -kLanesPerVector; lane < count; ++lane)
    key += std::min(balance[lane], key_caps_[lane]) * key_factors_[lane];
  return key;
}

// Fills in each detour's changes, and picks mostly those that change little or add what is lacking.
// They are returned in the order of their ends.
std::vector<int> Rerouting::useful_detours(const std::vector<Route::Detour>& detours) {
  changes_.assign(detours.size() * num_lanes_, 0);
  std::vector<std::pair<int, int>> ranked;
  for (int index = 0; index < static_cast<int>(detours.size()); ++index) {
    int16_t* change = &changes_[index * num_lanes_];
    route_.add_changes(detours[index], change);
    int size = 0, mended = 0;
    for (int v = 0; v < num_vertices_; ++v) {
      size += std::abs(change[v]) * (excess_weights_[v] ? 2 : 1);
      mended += (balance_[v] < 0 && change[v] > 0) * lack_weights_[v];
    }
    change[time_lane_] = static_cast<int16_t>(-detours[index].time);
    change[waste_lane_] = clamped(-kWasteSteps * detours[index].waste / unit_);
    ranked.emplace_back(
        kRankPerChange * size + kRankPerMended * mended / kWeight + random_.below(kRankNoise),
        index);
  }
  const size_t count = std::min<size_t>(ranked.size(), kDetoursPerMove * (route_.length() + 1));
  std::nth_element(ranked.begin(), ranked.begin() + count, ranked.end());
  ranked.resize(count);
  for (auto& [rank, index] : ranked) rank = detours[index].end;
  std::sort(ranked.begin(), ranked.end());
  std::vector<int> order;
  for (const auto& entry : ranked) order.push_back(entry.second);
  work_ += 300 * detours.size();
  return order;
}

// Offers a choice to the kept candidates. They stay sorted by penalty, with one for each key.
void Rerouting::offer(std::vector<Candidate>& kept, Choice choice, int penalty) {
  const size_t row = balances_.size();
  balances_.resize(row + num_lanes_);
  const int16_t *before = &balances_[choice.earlier * num_lanes_],
                *change = &changes_[choice.detour * num_lanes_];
  std::transform(before, before + num_lanes_, change, &balances_[row], std::plus<>());
  const Candidate candidate{static_cast<int>(choices_.size()), penalty, key_of(&balances_[row])};
  work_ += 100;
  const auto twin = std::find_if(
      kept.begin(), kept.end(), [&](const Candidate& other) { return other.key == candidate.key; });
  if (twin != kept.end()) {
    // Taking some equal ones keeps the walk moving where the counts stay.
    if (penalty > twin->penalty || (penalty == twin->penalty && random_.below(4) > 0)) {
      balances_.resize(row);
      return;
    }
    kept.erase(twin);
  }
  choices_.push_back(choice);
  const auto is_worse = [&](const Candidate& other) { return other.penalty > penalty; };
  kept.insert(std::find_if(kept.begin(), kept.end(), is_worse), candidate);
  if (static_cast<int>(kept.size()) > kBeam) kept.pop_back();
}

int Rerouting::best_choice(const std::vector<Route::Detour>& detours,
                           const std::vector<int>& order) {
  const Balance none(num_lanes_);
  const Candidate unchanged{0, penalty(balance_.data(), none.data()), key_of(balance_.data())};
  choices_.assign(1, Choice{});
  balances_ = balance_;
  std::vector<Candidate> kept{unchanged};
  std::vector<std::vector<Candidate>> kept_at(route_.length() + 1);
  auto next = order.begin();
  for (int index = 0; index <= route_.length(); ++index) {
    kept_at[index] = kept;
    for (; next != order.end() && detours[*next].end == index; ++next) {
      const std::vector<Candidate>& earlier = kept_at[detours[*next].begin];
      for (const Candidate& candidate : earlier) {
        const int total =
            penalty(&balances_[candidate.choice * num_lanes_], &changes_[*next * num_lanes_]);
        if (static_cast<int>(kept.size()) < kBeam || total < kept.back().penalty)
          offer(kept, {candidate.choice, *next}, total);
      }
      work_ += (6 + num_lanes_ / 3) * earlier.size();
    }
    kept_at[index] = kept;
  }
  // The walk must change, even for the worse.
  const bool stays = kept[0].key == unchanged.key && kept[0].penalty >= unchanged.penalty;
  return kept[stays && kept.size() > 1].choice;
}

void Rerouting::raise_weights() {
  const bool fades = ++num_rounds_ % kRoundsPerFading == 0;
  const auto adjust = [&](int16_t& weight, int resting, bool is_wrong) {
    // In proportion to the resting weight, and rounded at random.
    if (is_wrong) weight += (kRaise * resting + random_.below(kWeight)) / kWeight;
    if (fades || weight > kMaxWeight) weight -= (weight - resting + 3) / 4;
  };
  for (int lane = 0; lane <= waste_lane_; ++lane) {
    adjust(lack_weights_[lane], resting_lack_[lane], balance_[lane] < 0);
    adjust(excess_weights_[lane], resting_excess_[lane], balance_[lane] > 0);
  }
}

bool Rerouting::run(int64_t budget, const Stop& stop) {
  const float max_waste = std::min(slack_, kMaxWaste * unit_) + 0.01f;
  for (const int64_t limit = work() + budget; !is_solved() && work() < limit;) {
    stop.throw_if_due();
    for (int i = 0; i < kShufflesPerRound; ++i) route_.shuffle(random_);
    const std::vector<Route::Detour>& detours = route_.find_detours(max_waste, random_);
    for (int at = best_choice(detours, useful_detours(detours)); at > 0; at = choices_[at].earlier)
      route_.take(detours[choices_[at].detour]);
    route_.retrace();
    update_balance();
    raise_weights();
  }
  return is_solved();
}

Coloring Rerouting::coloring() const {
  std::vector<Coloring> by_vertex(num_vertices_);
  Color time = 1;
  for (int index = 0; index < route_.length(); ++index) {
    time += route_[index].time;
    by_vertex[route_[index].vertex].push_back(time);
  }
  Coloring result;
  for (int v = 0; v < num_vertices_; ++v) {
    by_vertex[v].resize(demands_[v]);
    result.insert(result.end(), by_vertex[v].begin(), by_vertex[v].end());
  }
  return result;
}

}  // namespace bmcp
