#include "heuristics/eviction.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>
#include <stdexcept>
#include <utility>

namespace bmcp {
namespace {

// A cost is judged up to this share too high, at random. Dense GSM networks do best near the low
// end and television networks near the high one, so the noise falls through the range again and
// again.
constexpr float kMostNoise = 1.0f, kLeastNoise = 0.3f;
constexpr int kStepsPerFall = 1 << 19;  // about a tenth of a second

// A slot mostly goes on waiting if it would evict more than twice its own weight. That keeps the
// number of waiting slots low. One try in so many goes ahead, so that no slot waits for ever.
constexpr int kFairWeightRatio = 2;
constexpr int kTriesPerForcedStep = 20;

// An evicted slot stays off its position for up to so many steps, or two slots would take turns.
constexpr int kLongestBar = 3;

// The weight of an evicted stray counts so many times. With less, strays only swap among
// themselves, and none goes back to its current channel.
constexpr int kStrayFactor = 3;
constexpr int kStraysCompared = 16;  // more would cost more than the rest of a step

// A vertex is light if the heaviest weighs so many times as much. With 3, a plan of the heavy ones
// rarely extends to all, and with 8, too few rest to make a difference.
constexpr int kLightRatio = 5;
constexpr int kStepsAwakePerSlot = 500;  // enough to fit the light ones in, if they do fit

// Weights are halved when one gets this high, which takes about a minute. The search does best once
// they are so large that a step hardly changes them.
constexpr int kMaxWeight = 1 << 22;

constexpr int kStepsPerPoll = 256;  // reading the clock costs little beside so many
constexpr int kDrawOffsets = 4096;  // where a step may start reading; as good as fresh draws
constexpr int32_t kNever = INT32_MAX;
constexpr float kForbidden =
    1e30f;  // above every real cost, and still a number when multiplied by 0

// Returns a bound on the length of all lists of obstacles together.
int64_t max_obstacles(const Network& network) {
  std::map<int, int64_t> num_with_separation;
  const Problem& problem = network.problem();
  for (int v = 0; v < problem.size(); ++v)
    if (problem.demand(v) > 1) ++num_with_separation[problem.cosite(v)];
  for (const Edge& edge : problem.edges()) num_with_separation[edge.separation] += 2;
  int64_t total = network.num_conflicts();
  for (const auto& [separation, count] : num_with_separation)
    for (int position = 0; position < network.width(); ++position) {
      const auto [first, end] = network.near(position, separation);
      total += count * (end - first);
    }
  return total;
}

// Positive floats are in the same order as their bits.
int32_t ordered_bits(float number) {
  int32_t bits;
  std::memcpy(&bits, &number, sizeof bits);
  return bits;
}

}  // namespace

int64_t Eviction::max_bytes(const Network& network) {
  constexpr int64_t kBytesPerPlacement = 20;  // in five tables
  const int64_t num_placements = int64_t{network.problem().size()} * network.width();
  return kBytesPerPlacement * num_placements + sizeof(int) * max_obstacles(network);
}

Eviction::Eviction(const Network& network, Charge charge, uint64_t seed, const Stop& stop)
    : network_(network),
      charge_(charge),
      random_(seed),
      width_(network.width()),
      max_weight_(kMaxWeight),
      weights_(network.problem().size(), 1),
      num_strays_(weights_.size()) {
  const Problem& problem = network.problem();
  const int64_t num_obstacles = max_obstacles(network);
  if (num_obstacles > INT32_MAX) throw std::overflow_error("too many obstacles");
  obstacles_.reserve(num_obstacles);
  for (int v = 0; v < problem.size(); ++v) {
    stop.throw_if_due();
    if (!network.duplex(v).empty()) throw std::invalid_argument("eviction keeps no duplex rules");
    int num_current = 0;
    for (int position = 0; position < width_; ++position) {
      list_obstacles(v, position);
      barred_until_.push_back(network.is_usable(v, position) ? 0 : kNever);
      is_not_current_.push_back(!network.is_current(v, position));
      num_current += network.is_current(v, position);
    }
    free_strays_.push_back(std::max(0, problem.demand(v) - num_current));
    waiting_.insert(waiting_.end(), problem.demand(v), v);
  }
  placed_weights_.resize(barred_until_.size());
  costs_.resize(barred_until_.size());
  scores_.resize(width_ + kLanes);
  constexpr int kGrades = 1 << 16;
  draws_.resize(kDrawOffsets + std::max(width_, kStraysCompared));
  for (float& draw : draws_) draw = static_cast<float>(random_.below(kGrades)) / kGrades;
}

void Eviction::list_obstacles(int v, int position) {
  const Problem& problem = network_.problem();
  const int first = first_obstacle_.back();
  const auto add_near = [&](int u, int separation) {
    const auto [from, end] = network_.near(position, separation);
    for (int other = from; other < end; ++other)
      if (network_.is_usable(u, other) && number(u, other) != number(v, position))
        obstacles_.push_back(number(u, other));
  };
  if (network_.is_usable(v, position)) {
    if (problem.demand(v) > 1) add_near(v, problem.cosite(v));
    for (const auto [u, separation] : problem.neighbors(v)) add_near(u, separation);
    // A conflict that a separation covers must not count twice.
    for (const auto [u, other] : network_.conflicts(v, position))
      if (std::abs(network_.channel(position) - network_.channel(other)) >=
          problem.separation(v, u))
        obstacles_.push_back(number(u, other));
  }
  const int count = static_cast<int>(obstacles_.size()) - first;
  first_obstacle_.push_back(first + count);
  max_weight_ = std::min(max_weight_, INT32_MAX / (count + 1));  // so that no cost overflows
}

bool Eviction::is_stray(int placement) const {
  const int v = vertex_of(placement);
  return charge_ == Charge::kRetuning && free_strays_[v] < network_.problem().demand(v) &&
         !network_.is_current(v, placement - number(v, 0));
}

void Eviction::add_to_costs(int placement, int weight) {
  const int first = first_obstacle_[placement], end = first_obstacle_[placement + 1];
  for (int at = first; at < end; ++at) costs_[obstacles_[at]] += weight;
  work_ += 15 + (end - first) * 3 / 4;
}

void Eviction::place(int placement) {
  for (int at = first_obstacle_[placement]; costs_[placement] > 0; ++at)
    if (placed_weights_[obstacles_[at]]) evict(obstacles_[at]);
  const int v = vertex_of(placement);
  placed_weights_[placement] = weights_[v];
  barred_until_[placement] = kNever;
  add_to_costs(placement, weights_[v]);
  if (!is_stray(placement)) return;
  strays_.push_back(placement);
  ++num_strays_[v];
  num_charged_strays_ += is_charged(v);
}

void Eviction::evict(int placement) {
  const int v = vertex_of(placement);
  add_to_costs(placement, -std::exchange(placed_weights_[placement], 0));
  barred_until_[placement] = clock_ + 1 + random_.below(kLongestBar);
  waiting_.push_back(v);
  if (!is_stray(placement)) return;
  *std::find(strays_.begin(), strays_.end(), placement) = strays_.back();
  strays_.pop_back();
  work_ += strays_.size() / 4;
  num_charged_strays_ -= is_charged(v);
  --num_strays_[v];
}

const float* Eviction::some_draws() { return &draws_[random_.below(kDrawOffsets)]; }

// Compares a few charged strays, and returns the lightest. It returns kNone if there is none.
int Eviction::cheapest_charged_stray() {
  const int count = static_cast<int>(strays_.size()), start = random_.below(count);
  const float* draws = some_draws();
  int best = kNone;
  float best_cost = kForbidden;
  for (int i = 0, compared = 0; i < count && compared < kStraysCompared; ++i) {
    const int stray = strays_[(start + i) % count];
    work_ += 5;
    if (!is_charged(vertex_of(stray))) continue;
    const float cost = placed_weights_[stray] * (1 + noise_ * draws[compared++]);
    if (cost < best_cost) {
      best = stray;
      best_cost = cost;
    }
  }
  return best;
}

// `stray_cost` is added on each position that is not current. It returns kNone if v has no place.
int Eviction::cheapest_placement(int v, float stray_cost) {
  constexpr float kLeastCost = 0.01f;  // so that the noise chooses among the free positions
  const int first = number(v, 0), width = width_, now = clock_;
  const int32_t *costs = costs_.data() + first, *barred_until = barred_until_.data() + first;
  const float *is_not_current = is_not_current_.data() + first, *draws = some_draws(),
              noise = noise_;
  int32_t* __restrict scores = scores_.data();
  // The loop has no branch, so that the compiler can use vectors.
  for (int position = 0; position < width; ++position) {
    const float cost = costs[position] + stray_cost * is_not_current[position] + kLeastCost;
    const int32_t bar = barred_until[position] > now ? kNever : 0;
    scores[position] = ordered_bits(cost * (1 + noise * draws[position])) | bar;
  }
  work_ += 60 + width / 2;
  const int best = width ? kernels_.cheapest(scores, width, 0) : kNone;
  return best != kNone && scores[best] < ordered_bits(kForbidden) ? first + best : kNone;
}

void Eviction::raise_weight(int v) {
  if (++weights_[v] < max_weight_) return;
  for (int& weight : weights_) weight = (weight + 1) / 2;
  work_ += weights_.size();
}

// When the noise starts to fall anew, so does the count of steps, and all bars are lifted.
void Eviction::advance_noise() {
  if (++clock_ == kStepsPerFall) {
    clock_ = 0;
    for (int32_t& until : barred_until_) until = until == kNever ? kNever : 0;
  }
  noise_ = kMostNoise - (kMostNoise - kLeastNoise) * clock_ / kStepsPerFall;
}

void Eviction::step() {
  advance_noise();
  const int index = random_.below(static_cast<int>(waiting_.size())), v = waiting_[index];

  int victim = kNone;
  float stray_cost = 0;
  if (charge_ == Charge::kRetuning && num_strays_[v] >= free_strays_[v]) {
    stray_cost = 1;  // of two free positions, the current one is the better
    if (num_charged_strays_ >= max_charged_) {
      victim = cheapest_charged_stray();
      stray_cost = victim == kNone ? kForbidden : kStrayFactor * placed_weights_[victim];
    }
  }
  const int placement = cheapest_placement(v, stray_cost);
  if (placement == kNone) return;
  const float spared = is_stray(placement) ? 0 : stray_cost;  // by staying on a current channel
  const bool is_fair = costs_[placement] <= kFairWeightRatio * (weights_[v] + spared);
  if (!is_fair && random_.below(kTriesPerForcedStep)) return;

  waiting_[index] = waiting_.back();
  waiting_.pop_back();
  raise_weight(v);
  place(placement);
  // If placing has evicted a charged stray, the count is within the limit. Otherwise the victim is
  // still in the plan.
  if (num_charged_strays_ > max_charged_) evict(victim);
}

void Eviction::rest_light_vertices() {
  const int heaviest = *std::max_element(weights_.begin(), weights_.end());
  const auto is_heavy = [&](int v) { return weights_[v] >= heaviest / kLightRatio; };
  for (int placement = 0; placement < static_cast<int>(costs_.size()); ++placement)
    if (placed_weights_[placement] && !is_heavy(vertex_of(placement))) evict(placement);
  const auto first_light = std::stable_partition(waiting_.begin(), waiting_.end(), is_heavy);
  resting_.assign(first_light, waiting_.end());
  waiting_.erase(first_light, waiting_.end());
  work_ += costs_.size();
}

void Eviction::wake_all() {
  waiting_.insert(waiting_.end(), resting_.begin(), resting_.end());
  resting_.clear();
  steps_until_rest_ = int64_t{kStepsAwakePerSlot} * network_.problem().num_slots();
}

void Eviction::aim(int width, int max_charged) {
  if (width < 0 || width > network_.width() || max_charged < 0)
    throw std::invalid_argument("the aim is out of range");
  width_ = width;
  max_charged_ = max_charged;
  wake_all();
  for (int v = 0; v < network_.problem().size(); ++v)
    for (int position = width; position < network_.width(); ++position)
      if (placed_weights_[number(v, position)]) evict(number(v, position));
  while (num_charged_strays_ > max_charged) evict(cheapest_charged_stray());
  work_ += costs_.size();
}

bool Eviction::run(int64_t budget, const Stop& stop) {
  const size_t may_wait = charge_ == Charge::kDropping ? max_charged_ : 0;
  const int64_t limit = work_ + budget;
  while (true) {
    if (waiting_.size() <= may_wait) wake_all();
    if (waiting_.size() <= may_wait) return true;
    if (work_ >= limit) return false;
    if (clock_ % kStepsPerPoll == 0) stop.throw_if_due();
    step();
    if (--steps_until_rest_ == 0) rest_light_vertices();
  }
}

Plan Eviction::plan() const {
  const Problem& problem = network_.problem();
  Plan plan(problem.num_slots(), kUnserved);
  for (int v = 0; v < problem.size(); ++v)
    for (int position = 0, slot = problem.first_slot(v); position < width_; ++position)
      if (placed_weights_[number(v, position)]) plan[slot++] = position;
  return plan;
}

}  // namespace bmcp
