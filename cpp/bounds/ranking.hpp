// How promising a state of a core search is. This is the search's only floating point: it chooses
// which states a cut layer keeps, and a search with a cut layer proves nothing.
#pragma once

#include <algorithm>
#include <vector>

#include "model/problem.hpp"
#include "simd/kernels.hpp"

namespace bmcp {

// Each limit on a state adds 1 / room^2 to its pressure, so the tightest limits count most.
class Ranking {
 public:
  // `delay` is how much later the state is than the earliest of its layer.
  Ranking(const Kernels& kernels, int longest_separation, Color delay, uint64_t random_bits,
          float max_pressure)
      : kernels_(kernels), softness_(kSoftness * longest_separation), max_pressure_(max_pressure) {
    // Prices see only their own subsets. Between states with equally many colors placed, the later
    // one has also left less room for everything else.
    const float lateness = 1 + kLatenessWeight * delay / longest_separation;
    handicap_ = lateness * lateness * (1 + kNoise * (random_bits >> 54) / 1024);
  }

  void add_room(Color room) {
    const float soft_room = static_cast<float>(room) + softness_;
    sum_ += 1 / (soft_room * soft_room);
  }
  void add_slack(const Lanes& slack, int scale) {
    sum_ += kernels_.pressure(&slack, 1.0f / scale, softness_);
  }

  float pressure() const { return sum_ * handicap_; }
  bool is_cut() const { return pressure() > max_pressure_; }

 private:
  static constexpr float kSoftness = 0.3f;  // of the longest separation: no room is not fatal
  static constexpr float kLatenessWeight = 0.13f;  // for a delay of the longest separation
  static constexpr float kNoise = 0.01f;           // breaks ties differently for each seed

  const Kernels& kernels_;
  const float softness_, max_pressure_;
  float handicap_, sum_ = 0;
};

// Cuts a layer of states and their nodes down to `count`, and returns the highest pressure kept.
template <typename Layer>
float keep_least_pressed(Layer& layer, Layer& scratch, size_t count) {
  std::vector<float> pressures;
  for (const auto& node : layer.nodes) pressures.push_back(node.pressure);
  std::nth_element(pressures.begin(), pressures.begin() + count - 1, pressures.end());
  const float highest = pressures[count - 1];
  scratch.states.clear();
  scratch.nodes.clear();
  for (int id = 0; id < layer.states.size() && scratch.nodes.size() < count; ++id) {
    if (layer.nodes[id].pressure > highest) continue;
    scratch.states.insert(layer.states[id], scratch.states.hash(layer.states[id]));
    scratch.nodes.push_back(layer.nodes[id]);
  }
  std::swap(layer, scratch);
  return highest;
}

}  // namespace bmcp
