// The hot loops. kernels.cpp is compiled once per instruction set, and one version is chosen at
// run time, so that a single binary is both portable and fast. All versions agree bit for bit.
//
// This header declares no inline code: a copy compiled for AVX could be linked in for all callers.
#pragma once

#include <cstdint>

namespace bmcp {

constexpr int kLanes = 16;

// The cooldown of a vertex that needs no more colors.
constexpr int32_t kFinished = INT32_MAX;

// One value for each price vector of a table.
struct alignas(64) Lanes {
  int32_t at[kLanes];
};

// A step of the cooldown automaton.
struct Move {
  int32_t target, vertex, time;
};

// The 2 * separation - 1 cells of a cost table that a color affects in one row.
struct Reach {
  int32_t offset;  // of the first, relative to the color
  int32_t separation, weight;
};

// The positions [first, end) of a list of channels.
struct Extent {
  int16_t first, end;
};

// The cells of a cost table that a channel affects in one row, on a list of channels.
struct BandReach {
  const Extent* extents;  // by the channel's position
  int64_t row;            // the offset of its first cell
  int32_t depth, weight;
};

struct Kernels {
  const char* name;

  // Adds factor * weight * (base + depth) to each reach, where depth runs 1..separation..1.
  // May rewrite, unchanged, up to kLanes cells past a reach.
  void (*add_clash_costs)(int32_t* cells, const Reach* reaches, int count, int32_t base,
                          int32_t factor);

  // Adds factor * weight * (base + max(0, depth - distance)) to each reach, where the distance is
  // that between coordinates. May rewrite, unchanged, up to kLanes cells past a reach.
  void (*add_band_costs)(int32_t* cells, const int32_t* coordinates, const BandReach* reaches,
                         int count, int position, int32_t base, int32_t factor);

  // The first position of a least cost, searching cyclically from `start`. May read kLanes past.
  int (*cheapest)(const int32_t* costs, int count, int start);

  // The work behind class Cooldowns, which documents it. `padded` is a multiple of kLanes.
  uint64_t (*undominated)(const int32_t* rows, int size, int padded, const int32_t* cooldown);
  void (*wait)(const int32_t* cooldown, int32_t time, const int32_t* row, int padded,
               int32_t* after);
  void (*narrow)(const int32_t* values, int padded, int cell_bytes, void* cells);
  void (*widen)(const void* cells, int padded, int cell_bytes, int32_t* values);
  void (*project)(const int32_t* cooldown, const int32_t* positions, const int32_t* ceilings,
                  int padded, int cell_bytes, void* cells);

  // total = sum of prices[i] * amounts[positions[i]].
  void (*total_price)(const Lanes* prices, const int* positions, int count, const int* amounts,
                      Lanes* total);

  // slack = budget - total + price + potential. Returns a bit for each negative lane.
  uint32_t (*slack)(int32_t budget, const Lanes* total, const Lanes* price, const Lanes* potential,
                    Lanes* slack);

  // The sum of 1 / (slack * unit + softness)^2.
  float (*pressure)(const Lanes* slack, float unit, float softness);

  // One Bellman-Ford pass over the states end-1 down to begin; true if a potential rose.
  // Potentials saturate at `ceiling`.
  bool (*relax)(Lanes* potentials, const uint32_t* first_move, const Move* moves, int begin,
                int end, const Lanes* prices, int32_t scale, int32_t ceiling);
};

}  // namespace bmcp
