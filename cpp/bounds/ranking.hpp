// Judges how promising a state of a beam search is. This is the search's only floating point, and
// it is harmless: it chooses which states a cut layer keeps, and a cut search proves nothing.
#pragma once

#include "model/problem.hpp"
#include "simd/kernels.hpp"

namespace bmcp {

// Each limit on a state leaves it some room, and adds 1 / room^2 to its pressure, so the tightest
// limits count most. The lower the pressure, the more promising the state.
class Ranking {
 public:
  // `delay` is how much later the state is than the earliest of its layer. A state whose pressure
  // exceeds `max_pressure` is sure to be cut.
  Ranking(const Kernels& kernels, int longest_separation, Color delay, uint64_t random_bits,
          float max_pressure)
      : kernels_(kernels), softness_(kSoftness * longest_separation), max_pressure_(max_pressure) {
    // Prices see only their own subsets. Between states with equally many colors placed, the later
    // one has also left less room for everything else.
    const float lateness = 1 + kLatenessWeight * delay / longest_separation;
    const uint64_t draw_below_1024 = random_bits >> 54;
    handicap_ = lateness * lateness * (1 + kNoise * draw_below_1024 / 1024);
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

}  // namespace bmcp
