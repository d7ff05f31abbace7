// A coloring can be read as a walk. Place the colors in increasing order, each as early as it can
// go; some optimal coloring has this form. What may follow then depends only on each vertex's
// cooldown: how long it must still wait.
//
// A move v is dominated if another vertex u could go first and delay nobody. Any walk that starts
// with v is then matched by one that starts with u: move u's next color to the front, or add one
// there. The first move gets earlier, or lower on a tie, so repeating this ends.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "model/problem.hpp"
#include "simd/dispatch.hpp"

namespace bmcp {

// This class gives the moves of up to 64 vertices, so that a set of them is one word.
// Cooldown arrays are padded to whole vector registers.
class Cooldowns {
 public:
  static constexpr int kMaxSize = 64;

  // Separations above `clip` count as `clip`.
  Cooldowns(const Problem& problem, const std::vector<int>& vertices, int clip)
      : size_(static_cast<int>(vertices.size())), padded_((size_ + kLanes - 1) / kLanes * kLanes) {
    problem.require_vertices(vertices);
    if (size_ < 1 || size_ > kMaxSize || clip < 1) throw std::invalid_argument("unusable subset");
    ceilings_.resize(padded_);
    rows_.resize(size_ * padded_);
    rows_without_loops_ = rows_;
    for (int v = 0; v < size_; ++v)
      for (int u = 0; u < size_; ++u) {
        const int separation = std::min(problem.separation(vertices[v], vertices[u]), clip);
        rows_[v * padded_ + u] = separation;
        rows_without_loops_[v * padded_ + u] = u == v ? 0 : separation;
        ceilings_[v] = std::max(ceilings_[v], separation);
        longest_ = std::max(longest_, separation);
      }
    entry_bytes_ = longest_ < 1 << 8 ? 1 : longest_ < 1 << 16 ? 2 : 4;
  }

  int size() const { return size_; }
  int padded() const { return padded_; }
  int cosite(int v) const { return rows_[v * padded_ + v]; }

  // A vertex's ceiling is the longest cooldown that it can have. `longest` is the highest ceiling.
  const int* ceilings() const { return ceilings_.data(); }
  int longest() const { return longest_; }

  // Returns a bit for each vertex that is neither finished nor dominated.
  uint64_t moves(const int* cooldown) const {
    return kernels_.undominated(rows_without_loops_.data(), size_, padded_, cooldown);
  }

  // Writes the cooldowns once v is placed, which takes time cooldown[v]. Finished vertices stay so.
  void place(int v, const int* cooldown, int* after) const {
    kernels_.wait(cooldown, cooldown[v], &rows_[v * padded_], padded_, after);
  }

  // In a packed state, each cooldown takes as many bytes as the longest separation needs.
  int num_words() const { return padded_ * entry_bytes_ / 8; }
  void pack(const int* cooldown, uint64_t* words) const {
    kernels_.narrow(cooldown, padded_, entry_bytes_, words);
  }

  // A finished vertex comes back with some large cooldown, not kFinished.
  void unpack(const uint64_t* words, int* cooldown) const {
    kernels_.widen(words, padded_, entry_bytes_, cooldown);
  }

  // Packs these vertices' share of a larger set's cooldowns, capped at their ceilings. `indices`
  // says where each of them is in the larger set.
  void project(const int* cooldown, const int* indices, uint64_t* words) const {
    kernels_.project(cooldown, indices, ceilings_.data(), padded_, entry_bytes_, words);
  }

 private:
  const Kernels& kernels_ = kernels();
  int size_, padded_, longest_ = 1, entry_bytes_;
  std::vector<int> rows_, rows_without_loops_, ceilings_;
};

}  // namespace bmcp
