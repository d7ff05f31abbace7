// The kernels are the hot loops. kernels.cpp is compiled once per instruction set, and one version
// is chosen at run time, so that a single binary is both portable and fast. All versions agree bit
// for bit.
//
// This header declares no inline code: a copy compiled for AVX could be linked in for all callers.
#pragma once

#include <cstdint>

namespace bmcp {

// A block holds this many price vectors, which fills one cache line with 32-bit values.
constexpr int kLanes = 16;

// This is the cooldown of a vertex that needs no more colors.
constexpr int32_t kFinished = INT32_MAX;

// Lanes hold one value for each price vector of a block.
struct alignas(64) Lanes {
  int32_t at[kLanes];
};

// A move places a color of `vertex` after waiting for `time`, and leads to the state `target`.
struct Move {
  int32_t target, vertex, time;
};

// This gives a vertex its weight in a sum.
struct Weighted {
  int32_t vertex;
  float weight;
};

// A reach is the 2 * separation - 1 entries of a cost table that a color affects in one row.
struct Reach {
  int32_t offset;  // of the first, relative to the color
  int32_t separation, weight;
};

// An extent is the positions [first, end) of a list of channels.
struct Extent {
  int16_t first, end;
};

// A band reach is the entries of a cost table that a listed channel affects in one row.
struct BandReach {
  const Extent* extents;  // by the channel's position
  int64_t row;            // the offset of its first entry
  int32_t depth, weight;
};

// A cost link says what a channel adds to one row of a table: `inner` on the nearest positions, and
// `outer` on those and some more.
struct CostLink {
  int32_t row;  // the offset of its first entry
  int32_t inner, outer;
};

// A patch adds a cost and a blockage to the positions of an extent.
struct Patch {
  Extent extent;
  int32_t cost, blockage;
};

// A cost row has a cost and a blockage for each position. Its length is a multiple of kLanes.
struct CostRow {
  int32_t *costs, *blockages;
  int length;
};

struct Kernels {
  const char* name;

  // Adds factor * weight * (base + depth) to each reach, where depth runs 1..separation..1.
  // May rewrite, unchanged, up to kLanes entries past a reach.
  void (*add_clash_costs)(int32_t* entries, const Reach* reaches, int count, int32_t base,
                          int32_t factor);

  // Adds factor * weight * (base + max(0, depth - distance)) to each reach, where the distance is
  // that between coordinates. May rewrite, unchanged, up to kLanes entries past a reach.
  void (*add_band_costs)(int32_t* entries, const int32_t* coordinates, const BandReach* reaches,
                         int count, int position, int32_t base, int32_t factor);

  // Returns the first index of a least cost, searching cyclically from `start`. It may read up to
  // kLanes entries past the end.
  int (*cheapest)(const int32_t* costs, int count, int start);

  // These do the work of class Cooldowns, which documents it. `padded` is a multiple of kLanes.
  uint64_t (*undominated)(const int32_t* rows, int size, int padded, const int32_t* cooldown);
  void (*wait)(const int32_t* cooldown, int32_t time, const int32_t* row, int padded,
               int32_t* after);
  void (*narrow)(const int32_t* values, int padded, int entry_bytes, void* entries);
  void (*widen)(const void* entries, int padded, int entry_bytes, int32_t* values);
  void (*project)(const int32_t* cooldown, const int32_t* indices, const int32_t* ceilings,
                  int padded, int entry_bytes, void* entries);

  // Sets `total` to the sum of prices[i] * amounts[indices[i]].
  void (*total_price)(const Lanes* prices, const int* indices, int count, const int* amounts,
                      Lanes* total);

  // Sets `slack` to budget - total + price + potential, and returns a bit for each negative lane.
  uint32_t (*slack)(int32_t budget, const Lanes* total, const Lanes* price, const Lanes* potential,
                    Lanes* slack);

  // Returns the sum of 1 / (slack * unit + softness)^2.
  float (*pressure)(const Lanes* slack, float unit, float softness);

  // Makes one Bellman-Ford pass from state end-1 down to begin, and tells whether a potential rose.
  // Potentials saturate at `ceiling`.
  bool (*relax)(Lanes* potentials, const uint32_t* first_move, const Move* moves, int begin,
                int end, const Lanes* prices, int32_t scale, int32_t ceiling);

  // Adds factor times each link's two costs to its row, on the inner and the outer extent. The
  // outer one holds the inner. May rewrite, unchanged, up to kLanes entries past it.
  void (*add_steps)(int32_t* table, const CostLink* links, int count, Extent inner, Extent outer,
                    int32_t factor);

  // Copies a row, and applies the patches to the copy. Then it lists the positions whose cost is at
  // most `rise` above that of the position `here`, and whose blockage is below the limit. Returns
  // their number. The copy needs kLanes spare entries.
  int (*list_open)(CostRow row, const Patch* patches, int count, CostRow copy, int here,
                   int64_t rise, int32_t blockage_limit, int16_t* positions);

  // Sets each column of `minima` in the range to the least entry of that column, among the listed
  // rows, each less its own `taken`. May also set others, up to the stride, a multiple of kLanes.
  void (*least_of_rows)(const int32_t* table, int stride, const int16_t* rows, int count,
                        const int64_t* taken, Extent range, int32_t* minima);

  // Adds the amount on each extent. An extent that ends before it starts is empty. May rewrite,
  // unchanged, up to kLanes entries past one.
  void (*add_extents)(int32_t* row, const Extent* extents, int count, int32_t amount);

  // Sets `sum` to the first row plus the others. Their length is a multiple of kLanes.
  void (*sum_rows)(const int32_t* first, const int32_t* const* others, int count, int length,
                   int32_t* sum);

  // Sets sums[v] to the weighted sum of the listed vertices' cooldowns, as they would be once v is
  // placed. `rows` has the separations.
  void (*weigh_cooldowns)(const int32_t* rows, int padded, const int32_t* cooldown,
                          const Weighted* vertices, int count, float* sums);
};

}  // namespace bmcp
