// The layers of a beam search, which CoreSearch and BandSearch both walk through.
//
// Layer i holds the states that placing i slots can lead to. Each state comes with a time, and of
// two equal states the earlier can do all that the later can, so only the earlier is kept. The beam
// is the number of states that a layer may keep. A layer with more is cut to the states of least
// pressure (ranking.hpp). Only a cut can lose a schedule here, so a search that was never cut is
// exhaustive, provided that the caller drops no state that it needs.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "bounds/ranking.hpp"
#include "model/state_set.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

template <typename Time>
class BeamSearch {
 public:
  // A step places a slot of `vertex`, starting from the state `parent` of the layer before.
  struct Step {
    int parent, vertex;
  };
  struct Node {
    Time time;
    Step step;
    float pressure = 0;  // the lower, the more promising
  };

  // A packed state has `num_words` words. Delays in the first layer count from `origin`.
  BeamSearch(int num_words, int beam, Time origin, uint64_t seed)
      : beam_(std::max(beam, 1)),
        seed_(mix(seed)),
        current_{StateSet(num_words), {}},
        next_(current_),
        scratch_(current_),
        earliest_time_(origin) {}

  // Sets the only state of layer 0. The search ends at layer `depth`, or at an empty layer.
  void start(const uint64_t* state, Time time, int depth) {
    current_.insert(state, current_.states.hash(state), {time, {}});
    depth_ = depth;
    has_ended_ = depth <= 0;
  }

  // Does about `budget` more work, and returns true once the search has ended. `expand(id)` must
  // offer every child of that state of the current layer.
  template <typename Expand>
  bool advance(int64_t budget, Expand expand) {
    const int64_t limit = work_ + budget;
    try {
      while (!has_ended_ && work_ < limit) {
        expand(num_expanded_);
        if (++num_expanded_ == current_.states.size()) finish_layer();
      }
    } catch (...) {
      was_cut_ = true;  // a half-expanded state may have lost children
      throw;
    }
    return has_ended_;
  }

  // Adds a child to the next layer, unless that has an equal state that is no later, or
  // `survives(ranking)` rejects it. `delay` and `longest_separation` are as Ranking takes them.
  template <typename Survives>
  void offer(const uint64_t* state, Node child, Color delay, int longest_separation,
             Survives survives) {
    const uint64_t hash = next_.states.hash(state);
    const int twin = next_.states.find(state, hash);
    if (twin != StateSet::kAbsent && next_.nodes[twin].time <= child.time) return;
    Ranking ranking(kernels_, longest_separation, delay, mix(hash + seed_), max_pressure_);
    if (!survives(ranking)) return;
    child.pressure = ranking.pressure();
    if (twin != StateSet::kAbsent) {
      next_.nodes[twin] = child;
      return;
    }
    next_.insert(state, hash, child);
    // Cutting only at twice the beam spreads the cost of a cut over many children.
    if (next_.nodes.size() >= 2 * beam_) cut_next_layer();
  }

  // These three describe the current layer.
  const uint64_t* state(int id) const { return current_.states[id]; }
  const std::vector<Node>& nodes() const { return current_.nodes; }
  Time earliest_time() const { return earliest_time_; }

  // Returns the vertices that were placed on the way to a state of the current layer, in order.
  std::vector<int> walk_to(int id) const {
    std::vector<int> order(trail_.size());
    for (int layer = static_cast<int>(trail_.size()) - 1; layer >= 0; --layer) {
      order[layer] = trail_[layer][id].vertex;
      id = trail_[layer][id].parent;
    }
    return order;
  }

  bool has_succeeded() const { return has_ended_ && !current_.nodes.empty(); }
  bool was_exhaustive() const { return has_ended_ && !was_cut_; }

  int64_t work() const { return work_; }
  void add_work(int64_t amount) { work_ += amount; }

 private:
  static constexpr float kNoLimit = std::numeric_limits<float>::infinity();

  struct Layer {
    StateSet states;
    std::vector<Node> nodes;  // by state

    void insert(const uint64_t* state, uint64_t hash, const Node& node) {
      states.insert(state, hash);
      nodes.push_back(node);
    }
    void clear() {
      states.clear();
      nodes.clear();
    }
  };

  void finish_layer() {
    if (next_.nodes.size() > beam_) cut_next_layer();
    std::swap(current_, next_);
    next_.clear();
    num_expanded_ = 0;
    max_pressure_ = kNoLimit;
    auto& steps = trail_.emplace_back();
    steps.reserve(current_.nodes.size());
    earliest_time_ = std::numeric_limits<Time>::max();
    for (const Node& node : current_.nodes) {
      steps.push_back(node.step);
      earliest_time_ = std::min(earliest_time_, node.time);
    }
    has_ended_ = current_.nodes.empty() || static_cast<int>(trail_.size()) == depth_;
  }

  void cut_next_layer() {
    was_cut_ = true;
    std::vector<float> pressures;
    for (const Node& node : next_.nodes) pressures.push_back(node.pressure);
    std::nth_element(pressures.begin(), pressures.begin() + beam_ - 1, pressures.end());
    max_pressure_ = pressures[beam_ - 1];
    scratch_.clear();
    for (int id = 0; id < next_.states.size() && scratch_.nodes.size() < beam_; ++id) {
      if (next_.nodes[id].pressure > max_pressure_) continue;
      scratch_.insert(next_.states[id], scratch_.states.hash(next_.states[id]), next_.nodes[id]);
    }
    std::swap(next_, scratch_);
    work_ += 60 * beam_;
  }

  const Kernels& kernels_ = kernels();
  const size_t beam_;
  const uint64_t seed_;
  Layer current_, next_, scratch_;
  std::vector<std::vector<Step>> trail_;  // by layer, from layer 1, and state
  Time earliest_time_;
  float max_pressure_ = kNoLimit;  // above it, a state is sure to be cut from the next layer
  int depth_ = 0, num_expanded_ = 0;
  bool was_cut_ = false, has_ended_ = false;
  int64_t work_ = 0;
};

}  // namespace bmcp
