#include "heuristics/band_annealing.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kMovesPerPoll = 256;    // a move is too short to be worth a look at the clock
constexpr int kLongestLocalMove = 8;  // a longer piece would meet other gaps in its new place
constexpr int16_t kNever = 16'000;    // the latest position of a vertex that has no further channel
constexpr int kMaxWidth = 10'000;     // keeps every position, with the extra ones, below kNever

// An order that does not fit yet runs on into extra positions. A start rarely needs more than this.
int extra_positions(int width) { return 20 + width / 4; }

}  // namespace

BandAnnealing::BandAnnealing(const Network& network, const std::vector<int>& core,
                             const Plan& start, int width, uint64_t seed)
    : width_(width),
      up_(network, core, width, extra_positions(width)),
      down_(network, core, width, extra_positions(width), true),
      padded_(up_.padded()),
      random_(seed) {
  for (int v = 0; v < up_.size(); ++v)
    changed_.insert(changed_.end(), network.problem().demand(core[v]), static_cast<uint8_t>(v));
  if (start.size() != changed_.size() || start.empty() || width > kMaxWidth)
    throw std::invalid_argument("unusable core");
  std::vector<int> slots(start.size());
  std::iota(slots.begin(), slots.end(), 0);
  std::stable_sort(slots.begin(), slots.end(), [&](int a, int b) { return start[a] < start[b]; });
  for (int slot : slots) order_.push_back(changed_[slot]);

  const int count = static_cast<int>(order_.size());
  ready_.resize((count + 1) * padded_);
  ready_down_ = ready_;
  latest_.assign(ready_.size(), kNever);
  lateness_.resize(count + 1);
  std::copy_n(up_.fresh(0), padded_, row(ready_, 0));
  std::copy_n(down_.fresh(0), padded_, row(ready_down_, count));
  retime(0, count);
  work_ = int64_t{8} * width * up_.size() * up_.size();
}

void BandAnnealing::place(const BandSteps& steps, int v, const int16_t* before,
                          int16_t* after) const {
  if (before[v] < steps.closed())
    steps.place(v, before, after);
  else
    std::fill_n(after, padded_, static_cast<int16_t>(steps.closed()));
}

int BandAnnealing::lateness(const int16_t* ready, int cut) {
  const int16_t* latest = row(latest_, cut);
  Positions most = BandSteps::load(ready) - BandSteps::load(latest);
  for (int i = BandSteps::kPerVector; i < padded_; i += BandSteps::kPerVector) {
    const Positions late = BandSteps::load(ready + i) - BandSteps::load(latest + i);
    most = most > late ? most : late;
  }
  int16_t result = most[0];
  for (int i = 1; i < BandSteps::kPerVector; ++i) result = std::max<int16_t>(result, most[i]);
  return result;
}

// Returns how the lateness at cut `end` would change if these vertices took the place of the
// entries begin..end-1 of the order.
int BandAnnealing::change_of_lateness(int begin, int end, const uint8_t* vertices, int count) {
  BandSteps::State state;
  const int16_t* ready = row(ready_, begin);
  int overshoot = -kNever;
  for (int i = 0; i < count; ++i, ready = state.at) {
    overshoot = ready[vertices[i]] - (width_ - 1);
    place(up_, vertices[i], ready, state.at);
  }
  work_ += 12 + count * (3 + padded_ / 8);
  if (end == static_cast<int>(order_.size())) return count ? overshoot - lateness_[end] : -1;
  return lateness(ready, end) - lateness_[end];
}

void BandAnnealing::retime(int begin, int end) {
  const int count = static_cast<int>(order_.size());
  for (int i = begin; i < count; ++i) place(up_, order_[i], row(ready_, i), row(ready_, i + 1));
  for (int i = end - 1; i >= 0; --i) {
    const int v = order_[i];
    std::copy_n(row(latest_, i + 1), padded_, row(latest_, i));
    row(latest_, i)[v] = static_cast<int16_t>(width_ - 1 - row(ready_down_, i + 1)[v]);
    place(down_, v, row(ready_down_, i + 1), row(ready_down_, i));
  }
  for (int cut = 0; cut < count; ++cut) lateness_[cut] = lateness(row(ready_, cut), cut);
  lateness_[count] = row(ready_, count - 1)[order_.back()] - (width_ - 1);
  work_ += (2 * count - begin + end) * (3 + padded_ / 8);
}

// changed_ holds the new order of begin..end-1. It is played through only if the estimate allows.
bool BandAnnealing::try_if_promising(int begin, int end, int estimate, int allowed) {
  if (estimate > allowed || std::equal(&order_[begin], order_.data() + end, changed_.data()) ||
      change_of_lateness(begin, end, changed_.data(), end - begin) > allowed)
    return false;
  std::copy_n(changed_.data(), end - begin, &order_[begin]);
  retime(begin, end);
  return true;
}

bool BandAnnealing::try_move(int allowed) {
  // Of eight moves, three are local, three swap two channels, and two exchange short pieces.
  const int kind = random_.below(8);
  const bool is_local = kind < 3, is_swap = kind < 6;
  const int count = static_cast<int>(order_.size());
  uint8_t *order = order_.data(), *changed = changed_.data();
  work_ += 25;
  if (is_local) {  // a short stretch is reversed or rotated
    const int begin = random_.below(count);
    const int end = std::min(count, begin + 2 + random_.below(kLongestLocalMove - 1));
    if (kind == 0)
      std::reverse_copy(order + begin, order + end, changed);
    else
      std::rotate_copy(order + begin, order + begin + random_.below(end - begin), order + end,
                       changed);
    return try_if_promising(begin, end, 0, allowed);
  }
  // Two short pieces, of which one may be empty, change places.
  const int one = random_.below(count), other = random_.below(count);
  const int first = std::min(one, other), second = std::max(one, other);
  const int first_size = is_swap ? 1 : random_.below(4);
  const int second_size = is_swap ? 1 : random_.below(4);
  const int first_end = first + first_size, second_end = second + second_size;
  if (first_end > second || second_end > count || first == second_end) return false;
  int estimate = change_of_lateness(first, first_end, order + second, second_size);
  if (first_size == second_size && estimate > allowed + 1) return false;
  estimate += change_of_lateness(second, second_end, order + first, first_size);
  if (estimate > allowed) return false;
  changed = std::copy(order + second, order + second_end, changed);
  changed = std::copy(order + first_end, order + second, changed);
  std::copy(order + first, order + first_end, changed);
  return try_if_promising(first, second_end, estimate, allowed);
}

bool BandAnnealing::run(double temperature, int64_t budget, const Stop& stop) {
  if (!(temperature > 0 && temperature <= kMaxWidth))
    throw std::invalid_argument("bad temperature");
  // Few moves may add lateness at all, so most skip the logarithm.
  constexpr int kDraws = 1 << 30;
  const int uphill_draws = static_cast<int>(kDraws * std::exp(-1 / temperature));
  for (const int64_t limit = work_ + budget; lateness_.back() > 0 && work_ < limit;) {
    stop.throw_if_due();
    for (int moves = 0; moves < kMovesPerPoll && lateness_.back() > 0; ++moves) {
      const int draw = random_.below(kDraws);
      int allowed = 0;
      if (draw < uphill_draws)
        allowed = -static_cast<int>(temperature * std::log((draw + 1.0) / kDraws));
      try_move(allowed);
    }
  }
  return lateness_.back() <= 0;
}

Plan BandAnnealing::plan() const {
  std::vector<Plan> by_vertex(up_.size());
  for (size_t i = 0; i < order_.size(); ++i)
    by_vertex[order_[i]].push_back(ready_[i * padded_ + order_[i]]);
  Plan result;
  for (const Plan& own : by_vertex) result.insert(result.end(), own.begin(), own.end());
  return result;
}

}  // namespace bmcp
