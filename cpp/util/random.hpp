// Random numbers come from SplitMix64, which gives the same draws on every platform. The standard
// library's distributions do not.
#pragma once

#include <cstdint>

namespace bmcp {

// Scrambles the bits, so that nearby inputs give unrelated outputs.
inline uint64_t mix(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

class Random {
 public:
  explicit Random(uint64_t seed) : state_(mix(seed)) {}

  // Returns a number in 0..limit-1.
  int below(int limit) {
    state_ += 0x9e3779b97f4a7c15;
    return static_cast<int>((mix(state_) >> 32) * static_cast<uint64_t>(limit) >> 32);
  }

 private:
  uint64_t state_;
};

}  // namespace bmcp
