// Schedules a core, a small set of vertices, by simulated annealing on the order of its colors.
//
// Every order gives a valid coloring: each color goes as early as those before it allow. So this
// can only miss a narrow schedule, and it proves nothing.
//
// A cut is a place between two colors of the order, and the order's length is the time from its
// first color to its last. A move cuts the order into pieces, and rearranges or reverses them; a
// coloring read backwards is a coloring. A long piece hardly depends on what precedes it, apart
// from a shift in time. So a move is first estimated from the joints between its pieces, and only a
// promising one is played through. Each round picks cuts at random, and scans all the reversals,
// swaps and insertions that start there.
#pragma once

#include <array>
#include <vector>

#include "model/problem.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

class Annealing {
 public:
  // Times are 16 bits wide. No order may take longer than this, whatever its moves.
  static constexpr int kMaxTime = 10'000;
  static constexpr int kMaxSize = 127;  // with one more lane, a row fills sixteen vectors

  static bool fits(const Problem& problem, const std::vector<int>& core);

  // `start` has a color for each slot of the core. It may have clashes; only its order counts.
  Annealing(const Problem& problem, const std::vector<int>& core, const Coloring& start,
            uint64_t seed);

  // Tries moves for about `budget` work. It returns true as soon as the span is `target` or less.
  bool run(Color target, double temperature, int64_t budget, const Stop& stop);

  Color span() const { return length_ + 1; }
  Coloring coloring() const;
  int64_t work() const { return work_; }

 private:
  // Every processor has vectors of this size, and larger ones gain little: each step waits for one
  // lane of the step before.
  typedef int16_t Times __attribute__((vector_size(16)));
  static constexpr int kTimesPerVector = 8, kMaxVectors = (kMaxSize + 1) / kTimesPerVector;

  // A piece is the entries begin..end-1 of the order, read forwards (0) or backwards (1).
  struct Piece {
    int begin, end, direction;
  };
  struct Reordering {
    int begin, end;  // the entries that change
    std::array<Piece, 3> pieces;
  };

  // A row has a time for each vertex, and one more lane for the latest color so far.
  Times* row(std::vector<Times>& table, int index) const { return &table[index * vectors_]; }
  const Times* row(const std::vector<Times>& table, int index) const {
    return &table[index * vectors_];
  }
  int num_colors() const { return static_cast<int>(order_.size()); }
  void place(int v, const Times* before, Times* after);
  int join(const Times* ready, const Times* tails) const;

  int vertex_at(const Piece& piece, int step) const {
    return order_[piece.direction ? piece.end - 1 - step : piece.begin + step];
  }
  int length_through(int before, int v, int after) const;
  void try_reversals(int begin);
  void try_swaps(int first);
  void try_insertions(int from);
  void try_exchange();
  bool attempt(const Reordering& move);
  int length_after(const Reordering& move, int longest_played);
  void apply(const Reordering& move);
  void retime(int begin, int end);
  void retime_towards(int direction, int cut, int num_changed, int num_ahead);

  const int num_vertices_, vectors_;
  Random random_;
  std::vector<uint8_t> order_, changed_;
  std::vector<Times> separations_;
  // These have a row for each direction of reading and each cut. `ready_` says when each vertex is
  // ready after the colors before the cut, and `tails_` how long the rest takes from the vertex's
  // next color on.
  std::vector<Times> ready_[2], tails_[2];
  int length_ = 0, longest_separation_ = 0;
  int allowed_ = 0;  // the longest that the next move may make the order
  Color target_ = 0;
  int64_t work_ = 0;
};

}  // namespace bmcp
