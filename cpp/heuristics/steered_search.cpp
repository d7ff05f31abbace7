#include "heuristics/steered_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "heuristics/annealing.hpp"
#include "util/random.hpp"

namespace bmcp {
namespace {

constexpr int kMaxPadded = Annealing::kMaxSize + 1;
constexpr Color kMaxFixed = 100'000;   // the table of delays has a column for each color
constexpr double kMaxPrice = 1e6;      // far above any useful one, and all sums stay finite
constexpr int kNichesPerState = 16;    // so that few of a layer's niches collide
constexpr float kLeastWeight = 1e-3f;  // after the last color, there is nothing to weigh
constexpr int kEmpty = -1;
constexpr float kNoLimit = std::numeric_limits<float>::infinity();

}  // namespace

SteeredSearch::SteeredSearch(const Problem& problem, const std::vector<int>& core,
                             const std::vector<double>& prices, const Coloring& fixed,
                             Steering steering, uint64_t seed)
    : size_(static_cast<int>(core.size())),
      padded_((size_ + kLanes - 1) / kLanes * kLanes),
      beam_(std::max(steering.beam, 1)),
      foresight_(static_cast<float>(steering.foresight)),
      prices_(prices.begin(), prices.end()),
      needy_(size_),
      niches_(kNichesPerState * beam_, kEmpty),
      max_score_(kNoLimit) {
  const auto is_usable = [](double price) { return price > 0 && price <= kMaxPrice; };
  if (!Annealing::fits(problem, core) || prices.size() != core.size() ||
      !std::all_of(prices.begin(), prices.end(), is_usable))
    throw std::invalid_argument("unusable core or prices");
  separations_.resize(size_ * padded_);
  current_ = {{{{}, 1, 0, 0, 0}}, std::vector<int32_t>(padded_), std::vector<int32_t>(padded_)};
  for (int v = 0; v < size_; ++v) {
    for (int u = 0; u < size_; ++u)
      separations_[v * padded_ + u] = problem.separation(core[v], core[u]);
    const int demand = current_.remaining[v] = problem.demand(core[v]);
    first_slots_.push_back(first_slots_.back() + demand);
    // A vertex that is ahead of the others earns less, so that all demands run out together.
    for (int left = 0; left < demand; ++left) {
      const double share_left = (left + 0.5) / demand;
      earnings_.push_back(static_cast<float>(prices[v] + steering.pacing * std::log(share_left)));
    }
    move_hashes_.push_back(mix(mix(seed) + v));
    heavy_hashes_.push_back(prices[v] < steering.heavy_price ? 0 : mix(move_hashes_[v]));
  }
  list_delays(problem, core, fixed);
  avoid_fixed(1, current_.cooldowns.data());
  work_ += 20 * size_ * size_;
}

void SteeredSearch::list_delays(const Problem& problem, const std::vector<int>& core,
                                const Coloring& fixed) {
  const auto is_usable = [](Color color) { return color >= 0 && color <= kMaxFixed; };
  if (fixed.size() != static_cast<size_t>(problem.num_slots()) ||
      !std::all_of(fixed.begin(), fixed.end(), is_usable) || problem.max_separation() > kMaxFixed)
    throw std::invalid_argument("unusable fixed colors");
  horizon_ = *std::max_element(fixed.begin(), fixed.end()) + problem.max_separation();
  delays_.resize(size_ * (horizon_ + 1));
  for (int v = 0; v < size_; ++v) {
    int* delays = &delays_[v * (horizon_ + 1)];
    for (const auto [u, separation] : problem.neighbors(core[v])) {
      if (std::binary_search(core.begin(), core.end(), u)) continue;
      for (int slot = problem.first_slot(u); slot < problem.first_slot(u + 1); ++slot) {
        const Color first_blocked = std::max<Color>(fixed[slot] - separation + 1, 0);
        if (fixed[slot] > 0)
          std::fill(delays + first_blocked, delays + fixed[slot] + separation, 1);
      }
    }
    if (std::count(delays, delays + horizon_, 1) > 0) hemmed_.push_back(v);
    for (int color = horizon_ - 1; color >= 0; --color)
      if (delays[color] > 0) delays[color] += delays[color + 1];
  }
  work_ += fixed.size() + delays_.size();
}

// Lengthens each cooldown until it ends on a color that the fixed slots leave free.
void SteeredSearch::avoid_fixed(int time, int32_t* cooldowns) const {
  for (int v : hemmed_)
    cooldowns[v] += delays_[v * (horizon_ + 1) + std::min(time + cooldowns[v], horizon_)];
}

void SteeredSearch::place(int v, int time, const int32_t* before, int32_t* after) const {
  kernels_.wait(before, before[v], &separations_[v * padded_], padded_, after);
  avoid_fixed(time, after);
}

bool SteeredSearch::advance(int64_t budget, const Stop& stop) {
  const size_t depth = first_slots_.back();
  for (const int64_t limit = work_ + budget; trail_.size() < depth && work_ < limit;) {
    stop.throw_if_due();
    for (size_t parent = 0; parent < current_.nodes.size(); ++parent)
      expand(static_cast<int>(parent));
    finish_layer();
  }
  return trail_.size() == depth;
}

void SteeredSearch::expand(int parent) {
  const Node& node = current_.nodes[parent];
  const int32_t* cooldowns = &current_.cooldowns[parent * padded_];
  const int32_t* remaining = &current_.remaining[parent * padded_];
  Weighted* needy = needy_.data();
  int num_needy = 0;
  float total_weight = 0;
  for (int v = 0; v < size_; ++v) {
    needy[num_needy] = {v, prices_[v] * remaining[v]};
    total_weight += needy[num_needy].weight;
    num_needy += remaining[v] > 0;
  }
  float sums[kMaxPadded];
  kernels_.weigh_cooldowns(separations_.data(), padded_, cooldowns, needy, num_needy, sums);

  for (int i = 0; i < num_needy; ++i) {
    const int v = needy[i].vertex, time = node.time + cooldowns[v];
    const float earned = node.earned + earnings_[first_slots_[v] + remaining[v] - 1];
    // The color just placed no longer waits for anything.
    const float sum = sums[v] - prices_[v] * separations_[v * padded_ + v];
    const float mean_cooldown = sum / std::max(total_weight - prices_[v], kLeastWeight);
    const float score = time - earned + foresight_ * mean_cooldown;
    if (score < max_score_)
      offer({{parent, v}, time, earned, score, node.heavy_hash + heavy_hashes_[v]});
  }
  work_ += 40 + size_ + hemmed_.size() + num_needy * (1 + padded_ / kLanes);
}

int& SteeredSearch::niche_of(const Node& node) {
  const uint64_t hash = node.heavy_hash + move_hashes_[node.step.vertex];
  return niches_[(hash >> 32) * niches_.size() >> 32];
}

void SteeredSearch::offer(const Node& child) {
  work_ += 25;
  if (int& place = niche_of(child); place == kEmpty) {
    place = static_cast<int>(children_.size());
    children_.push_back(child);
  } else if (child.score < children_[place].score) {
    children_[place] = child;
  }
  // Cutting only at twice the beam spreads the cost of a cut over many children.
  if (children_.size() >= 2 * beam_) cut_children();
}

void SteeredSearch::cut_children() {
  for (const Node& child : children_) niche_of(child) = kEmpty;
  const auto is_better = [](const Node& a, const Node& b) { return a.score < b.score; };
  std::nth_element(children_.begin(), children_.begin() + beam_, children_.end(), is_better);
  max_score_ = children_[beam_].score;
  children_.resize(beam_);
  for (size_t i = 0; i < beam_; ++i) niche_of(children_[i]) = static_cast<int>(i);
}

void SteeredSearch::finish_layer() {
  if (children_.size() > beam_) cut_children();
  next_.cooldowns.resize(children_.size() * padded_);
  next_.remaining.resize(children_.size() * padded_);
  auto& steps = trail_.emplace_back();
  steps.reserve(children_.size());
  for (const Node& child : children_) {
    const auto [parent, v] = child.step;
    const size_t from = parent * padded_, to = steps.size() * padded_;
    place(v, child.time, &current_.cooldowns[from], &next_.cooldowns[to]);
    std::copy_n(&current_.remaining[from], padded_, &next_.remaining[to]);
    --next_.remaining[to + v];
    steps.push_back(child.step);
    niche_of(child) = kEmpty;
  }
  std::swap(next_.nodes, children_);
  std::swap(current_, next_);
  children_.clear();
  max_score_ = kNoLimit;
}

Coloring SteeredSearch::coloring() const {
  if (trail_.size() != earnings_.size()) throw std::invalid_argument("the search has not ended");
  const auto& nodes = current_.nodes;
  const auto is_earlier = [](const Node& a, const Node& b) { return a.time < b.time; };
  auto id = std::min_element(nodes.begin(), nodes.end(), is_earlier) - nodes.begin();
  std::vector<int> order(trail_.size());
  for (size_t layer = trail_.size(); layer-- > 0; id = trail_[layer][id].parent)
    order[layer] = trail_[layer][id].vertex;

  Coloring coloring(order.size());
  std::vector<int> next_slots = first_slots_, cooldowns(padded_);
  int time = 1;
  avoid_fixed(time, cooldowns.data());
  for (int v : order) {
    coloring[next_slots[v]++] = time += cooldowns[v];
    place(v, time, cooldowns.data(), cooldowns.data());
  }
  return coloring;
}

}  // namespace bmcp
