#include "bounds/band_walks.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kMaxWords = BandSteps::kMaxSize / 4;

struct Words {
  Words(const int16_t* state, int padded) { __builtin_memcpy(at, state, 2 * padded); }
  uint64_t at[kMaxWords];
};

}  // namespace

BandWalks::BandWalks(const Network& network, const std::vector<int>& vertices, int width,
                     int max_states, const Stop& stop)
    : vertices_(vertices),
      steps_(network, vertices, width),
      states_(steps_.padded() / 4),
      max_states_(max_states) {
  work_ = int64_t{3} * width * steps_.size() * steps_.size();
  num_initial_ = add(steps_.fresh(0), stop) + 1;
}

int BandWalks::find(const int16_t* state) const {
  const Words words(state, steps_.padded());
  return states_.find(words.at, states_.hash(words.at));
}

// Adds an absent state and all that it leads to, depth first. It returns the state's number,
// or kAbsent if there is no room.
int BandWalks::add(const int16_t* state, const Stop& stop) {
  struct Frame {
    BandSteps::State state;
    uint8_t vertices[BandSteps::kMaxSize];
    int targets[BandSteps::kMaxSize], count, done;
  };
  std::vector<Frame> stack;
  const auto enter = [&](const int16_t* entered) {
    Frame& frame = stack.emplace_back();
    std::copy_n(entered, steps_.padded(), frame.state.at);
    frame.count = steps_.moves(entered, frame.vertices);
    work_ += 150 + 8 * steps_.size() + 70 * frame.count;
  };
  enter(state);
  while (true) {
    Frame& frame = stack.back();
    if (frame.done < frame.count) {
      BandSteps::State after;
      steps_.place(frame.vertices[frame.done], frame.state.at, after.at);
      frame.targets[frame.done] = find(after.at);
      if (frame.targets[frame.done] != StateSet::kAbsent)
        ++frame.done;
      else
        enter(after.at);
      continue;
    }
    if (states_.size() >= max_states_) return StateSet::kAbsent;
    if (states_.size() % 4096 == 4095) stop.throw_if_due();
    for (int i = 0; i < frame.count; ++i)
      moves_.push_back({frame.targets[i], frame.vertices[i], frame.state.at[frame.vertices[i]]});
    first_step_.push_back(static_cast<uint32_t>(moves_.size()));
    const Words words(frame.state.at, steps_.padded());
    const int id = states_.insert(words.at, states_.hash(words.at));
    stack.pop_back();
    if (stack.empty()) return id;
    stack.back().targets[stack.back().done++] = id;
  }
}

BandWalks::Best BandWalks::best_walk(const std::vector<int64_t>& prices, int width) {
  const auto out_of_range = [](int64_t price) { return price < 0 || price > int64_t{1} << 40; };
  if (!usable() || prices.size() != vertices_.size() || width < 0 || width > steps_.closed() ||
      std::any_of(prices.begin(), prices.end(), out_of_range))
    throw std::invalid_argument("these prices cannot be tested");
  // The pass goes forwards from the start, which has the highest number. A walk's positions never
  // fall, so its last one tells the width that it needs.
  Best best{std::vector<int64_t>(steps_.closed() + 1), std::vector<int>(prices.size())};
  reached_.assign(num_initial_, -1);
  came_from_.resize(num_initial_);
  reached_.back() = 0;
  std::pair<int, int> last{-1, -1};
  int64_t most = 0;
  for (int state = num_initial_ - 1; state >= 0; --state)
    for (uint32_t i = first_step_[state]; i < first_step_[state + 1]; ++i) {
      const Step& step = moves_[i];
      const int64_t gain = reached_[state] + prices[step.vertex];
      if (gain > reached_[step.target]) {
        reached_[step.target] = gain;
        came_from_[step.target] = {state, step.vertex};
      }
      best.gains[step.position + 1] = std::max(best.gains[step.position + 1], gain);
      if (gain > most && step.position < width) {
        most = gain;
        last = {state, step.vertex};
      }
    }
  for (size_t k = 1; k < best.gains.size(); ++k)
    best.gains[k] = std::max(best.gains[k], best.gains[k - 1]);
  for (; last.first >= 0; last = came_from_[last.first]) {
    ++best.counts[last.second];
    if (last.first == num_initial_ - 1) break;
  }
  work_ += 6 * (int64_t{first_step_[num_initial_]} + num_initial_);
  return best;
}

void BandWalks::set_vectors(const std::vector<std::vector<int>>& vectors, int max_states,
                            const Stop& stop) {
  if (!usable() || vectors.empty() || vectors.size() > kLanes)
    throw std::invalid_argument("not a block");
  prices_.resize(vertices_.size());
  for (int lane = 0; lane < kLanes; ++lane)
    for (size_t v = 0; v < prices_.size(); ++v) {
      const int price = prices_[v].at[lane] = vectors[lane % vectors.size()].at(v);
      if (price < 0 || price >= kMaxGain) throw std::invalid_argument("price out of range");
    }
  max_states_ = max_states;
  stand_ins_.assign(1, num_initial_ - 1);
  for (int position = 1; position <= steps_.closed(); ++position) {
    int id = find(steps_.fresh(position));
    if (id == StateSet::kAbsent && states_.size() < max_states_)
      id = add(steps_.fresh(position), stop);
    stand_ins_.push_back(id == StateSet::kAbsent ? stand_ins_.back() : id);
  }
  gains_.clear();
  settle_new_states();
}

void BandWalks::settle_new_states() {
  for (int state = static_cast<int>(gains_.size()); state < states_.size(); ++state) {
    Lanes best{};
    for (uint32_t i = first_step_[state]; i < first_step_[state + 1]; ++i) {
      const Lanes &price = prices_[moves_[i].vertex], &rest = gains_[moves_[i].target];
      for (int lane = 0; lane < kLanes; ++lane)
        best.at[lane] = std::max(best.at[lane], price.at[lane] + rest.at[lane]);
      work_ += 20;
    }
    if (*std::max_element(best.at, best.at + kLanes) >= kMaxGain)
      throw std::invalid_argument("the prices are too large for this band");
    gains_.push_back(best);
  }
}

const Lanes& BandWalks::gains_from(const int16_t* state, const Stop& stop) {
  int id = find(state);
  if (id == StateSet::kAbsent && states_.size() < max_states_) id = add(state, stop);
  if (gains_.size() < static_cast<size_t>(states_.size())) settle_new_states();
  if (id == StateSet::kAbsent) id = stand_ins_[*std::min_element(state, state + steps_.size())];
  work_ += 90;
  return gains_[id];
}

}  // namespace bmcp
