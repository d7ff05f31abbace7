// Plans on a list of channels as walks. Place the channels in increasing order, each as early as it
// can go; some optimal plan has this form, since duplex rules and conflicts are left out here. What
// may follow then depends only on each vertex's earliest usable position, which is the state.
//
// A move v is dominated if another vertex u could go first and delay nobody. Any walk that starts
// with v is then matched by one that starts with u: move u's next channel to the front, or add one
// there. The first move gets earlier, or lower on a tie, so repeating this ends. Unlike the test in
// cooldown.hpp, this one knows where each vertex is blocked.
#pragma once

#include <vector>

#include "model/network.hpp"

namespace bmcp {

// Eight positions. Every processor has vectors of this width.
typedef int16_t Positions __attribute__((vector_size(16), aligned(2), may_alias));

class BandSteps {
 public:
  static constexpr int kMaxSize = 64, kPerVector = 8;

  // A position for each vertex, padded to whole vectors.
  struct alignas(16) State {
    int16_t at[kMaxSize];
  };

  // Only the first `width` positions count. For heuristics, `spare` further ones may follow that
  // every vertex can use, and the band may be read from the top down.
  BandSteps(const Network& network, const std::vector<int>& vertices, int width, int spare = 0,
            bool reversed = false);

  int size() const { return size_; }
  int padded() const { return vectors_ * kPerVector; }

  // The position of a vertex that has none left.
  int closed() const { return closed_; }

  // Every vertex at its first usable position from this one.
  const int16_t* fresh(int position) const { return &fresh_[position * padded()]; }

  // Places v at its earliest position, which must not be closed.
  void place(int v, const int16_t* before, int16_t* after) const {
    const int16_t* pushed = reach(v, before[v]);
    for (int i = 0, n = padded(); i < n; i += kPerVector) {
      const Positions a = load(before + i), b = load(pushed + i);
      *reinterpret_cast<Positions*>(after + i) = a > b ? a : b;
    }
  }

  // Writes the vertices that are neither closed nor dominated, and returns their number.
  int moves(const int16_t* state, uint8_t* vertices) const;

  static Positions load(const int16_t* cells) { return *reinterpret_cast<const Positions*>(cells); }

 private:
  // Each vertex's first usable position once v is on this one.
  const int16_t* reach(int v, int position) const {
    return &reach_[(static_cast<size_t>(v) * closed_ + position) * padded()];
  }
  bool delays_nobody(int u, int v, const int16_t* state) const;

  int size_, vectors_, closed_;
  std::vector<int16_t> fresh_, reach_;
};

}  // namespace bmcp
