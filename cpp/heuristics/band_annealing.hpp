// Schedules a core, a small set of vertices, on a list of channels, by simulated annealing on the
// order in which its channels are placed.
//
// Every order gives a valid schedule: each channel goes as early as those before it allow. So this
// can only miss a narrow schedule, and it proves nothing.
//
// Gaps make the end of a schedule insensitive to most moves. So the order is also placed backwards
// from the top of the band, and a move is judged where it happens. A cut is a place between two
// entries of the order, and its lateness is how far the part before it overlaps the part after it.
// The order fits as soon as any lateness is 0.
//
// This shares no code with Annealing, whose estimates rest on shifting a piece in time. On a band
// with gaps, a shifted piece is a different piece.
#pragma once

#include <vector>

#include "model/band_steps.hpp"
#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

class BandAnnealing {
 public:
  // `start` has a position for each slot of the core. It may have clashes; only its order counts.
  BandAnnealing(const Network& network, const std::vector<int>& core, const Plan& start, int width,
                uint64_t seed);

  // Tries moves for about `budget` work. It returns true as soon as the order fits in the width.
  bool run(double temperature, int64_t budget, const Stop& stop);

  Plan plan() const;
  int64_t work() const { return work_; }

 private:
  int16_t* row(std::vector<int16_t>& table, int cut) { return &table[cut * padded_]; }
  void place(const BandSteps& steps, int v, const int16_t* before, int16_t* after) const;
  int lateness(const int16_t* ready, int cut);
  int change_of_lateness(int begin, int end, const uint8_t* vertices, int count);
  bool try_move(int allowed);
  bool try_if_promising(int begin, int end, int estimate, int allowed);
  void retime(int begin, int end);

  const int width_;
  const BandSteps up_, down_;
  const int padded_;
  Random random_;
  std::vector<uint8_t> order_, changed_;
  // These have a row for each cut. They hold the state after what precedes it, the state of the
  // backward placement after what follows it, and how late each vertex's next channel may come.
  std::vector<int16_t> ready_, ready_down_, latest_;
  std::vector<int> lateness_;
  int64_t work_ = 0;
};

}  // namespace bmcp
