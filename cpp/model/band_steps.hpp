// A plan on a list of channels can be read as a walk. Place the channels in increasing order, each
// as early as it can go; some optimal plan has this form, since duplex rules and conflicts are left
// out here. What may follow then depends only on each vertex's earliest usable position in the
// list, and these positions are the state.
//
// A move v is dominated if another vertex u could go first and delay nobody. Any walk that starts
// with v is then matched by one that starts with u: move u's next channel to the front, or add one
// there. The first move gets earlier, or lower on a tie, so repeating this ends. Unlike the test in
// cooldown.hpp, this one knows where each vertex is blocked.
#pragma once

#include <vector>

#include "model/network.hpp"

namespace bmcp {

// This vector holds eight positions. Every processor has registers of that size.
typedef int16_t Positions __attribute__((vector_size(16), aligned(2), may_alias));

class BandSteps {
 public:
  static constexpr int kMaxSize = 64, kPerVector = 8;

  // A state has a position for each vertex, padded to whole vectors.
  struct alignas(16) State {
    int16_t at[kMaxSize];
  };

  // Only the first `width` positions count. For heuristics, `extra` further ones may follow that
  // every vertex can use, and the band may be read from the top down.
  BandSteps(const Network& network, const std::vector<int>& vertices, int width, int extra = 0,
            bool reversed = false);

  int size() const { return size_; }
  int padded() const { return vectors_ * kPerVector; }

  // Returns the position that marks a vertex with no usable channel left.
  int closed() const { return closed_; }

  // Returns the state in which every vertex is at its first usable position from this one on.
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

  static Positions load(const int16_t* entries) {
    return *reinterpret_cast<const Positions*>(entries);
  }

 private:
  // Returns each vertex's first usable position once v is on this one.
  const int16_t* reach(int v, int position) const {
    return &reach_[(static_cast<size_t>(v) * closed_ + position) * padded()];
  }
  bool delays_nobody(int u, int v, const int16_t* state) const;

  int size_, vectors_, closed_;
  std::vector<int16_t> fresh_, reach_;
};

}  // namespace bmcp
