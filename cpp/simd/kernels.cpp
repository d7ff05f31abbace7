// This file is compiled once for each instruction set, with BMCP_WIDTH lanes to a register and
// under the name BMCP_KERNELS. kernels.hpp says what each kernel does.
#include "simd/kernels.hpp"

#if BMCP_WIDTH > 4
#include <immintrin.h>
#endif

namespace bmcp {
namespace {

constexpr int kPerVector = BMCP_WIDTH;
typedef int32_t Ints __attribute__((vector_size(4 * kPerVector), aligned(4), may_alias));
typedef float Floats __attribute__((vector_size(4 * kPerVector), aligned(4), may_alias));

alignas(64) constexpr int32_t kLaneNumbers[kLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                      8, 9, 10, 11, 12, 13, 14, 15};

Ints load(const int32_t* entries) { return *reinterpret_cast<const Ints*>(entries); }
void store(int32_t* entries, Ints values) { *reinterpret_cast<Ints*>(entries) = values; }
Ints broadcast(int32_t value) { return Ints{} + value; }
Ints min(Ints a, Ints b) { return a < b ? a : b; }
Ints max(Ints a, Ints b) { return a > b ? a : b; }

// Combines lane i with lane i + half, halving down to one lane. The fixed order makes float sums
// the same for every size of register.
template <int kHalf = kPerVector / 2, typename Vector, typename Combine>
[[gnu::always_inline]] inline auto fold(Vector values, Combine combine) {
  if constexpr (kHalf == 0) {
    return values[0];
  } else {
#ifdef __clang__
    Vector other;
    for (int i = 0; i < kPerVector; ++i) other[i] = values[i ^ kHalf];
#else
    const Vector other = __builtin_shuffle(values, load(kLaneNumbers) ^ kHalf);
#endif
    return fold<kHalf / 2>(combine(values, other), combine);
  }
}

[[gnu::always_inline]] inline int32_t least(Ints values) {
  return fold(values, [](Ints a, Ints b) { return min(a, b); });
}

// Returns a bit for each lane of a comparison.
uint64_t bits_of(Ints truths) {
#if BMCP_WIDTH == 8
  return _mm256_movemask_ps((__m256)truths);
#else
  return fold(truths & broadcast(1) << load(kLaneNumbers), [](Ints a, Ints b) { return a | b; });
#endif
}

Ints gather(const int32_t* values, Ints indices) {
  Ints result;
  for (int i = 0; i < kPerVector; ++i) result[i] = values[indices[i]];
  return result;
}

typedef uint8_t Bytes __attribute__((vector_size(kPerVector), aligned(1), may_alias));
typedef uint16_t Shorts __attribute__((vector_size(2 * kPerVector), aligned(2), may_alias));

void store_entries(Ints values, int entry_bytes, void* entries, int index) {
  if (entry_bytes == 1)
    static_cast<Bytes*>(entries)[index / kPerVector] = __builtin_convertvector(values, Bytes);
  else if (entry_bytes == 2)
    static_cast<Shorts*>(entries)[index / kPerVector] = __builtin_convertvector(values, Shorts);
  else
    store(static_cast<int32_t*>(entries) + index, values);
}

Ints load_entries(const void* entries, int entry_bytes, int index) {
  if (entry_bytes == 1)
    return __builtin_convertvector(static_cast<const Bytes*>(entries)[index / kPerVector], Ints);
  if (entry_bytes == 2)
    return __builtin_convertvector(static_cast<const Shorts*>(entries)[index / kPerVector], Ints);
  return load(static_cast<const int32_t*>(entries) + index);
}

void add_clash_costs(int32_t* entries, const Reach* reaches, int count, int32_t base,
                     int32_t factor) {
  const Ints first_depths = load(kLaneNumbers) + 1;
  for (const Reach* reach = reaches; reach < reaches + count; ++reach) {
    int32_t* entry = entries + reach->offset;
    const int32_t amount = factor * reach->weight, length = 2 * reach->separation;
    for (int done = 0; done < length - 1; done += kPerVector) {
      const Ints rising = first_depths + done, depth = min(rising, length - rising);
      store(entry + done, load(entry + done) + (depth > 0 ? depth + base : Ints{}) * amount);
    }
  }
}

void add_band_costs(int32_t* entries, const int32_t* coordinates, const BandReach* reaches,
                    int count, int position, int32_t base, int32_t factor) {
  const Ints lanes = load(kLaneNumbers), center = broadcast(coordinates[position]);
  for (const BandReach* reach = reaches; reach < reaches + count; ++reach) {
    int32_t* row = entries + reach->row;
    const int32_t amount = factor * reach->weight, end = reach->extents[position].end;
    for (int at = reach->extents[position].first; at < end; at += kPerVector) {
      const Ints offset = load(coordinates + at) - center;
      const Ints cost = max(reach->depth - max(offset, -offset), Ints{}) + base;
      store(row + at, load(row + at) + (lanes < end - at ? cost : Ints{}) * amount);
    }
  }
}

int cheapest(const int32_t* costs, int count, int start) {
  const Ints lanes = load(kLaneNumbers), none = broadcast(INT32_MAX);
  Ints best = none;
  int index = 0;
  for (; index + kPerVector <= count; index += kPerVector) best = min(best, load(costs + index));
  best = min(best, lanes < count - index ? load(costs + index) : none);
  const int32_t lowest = least(best);
  for (index = start;; index = index + kPerVector < count ? index + kPerVector : 0)
    if (const uint64_t hits = bits_of((load(costs + index) == lowest) & (lanes < count - index)))
      return index + __builtin_ctzll(hits);
}

uint64_t undominated(const int32_t* rows, int size, int padded, const int32_t* cooldown) {
  uint64_t moves = 0;
  for (int v = 0; v < size; ++v) {
    if (cooldown[v] == kFinished) continue;
    const int32_t* row = rows + v * padded;
    uint64_t earlier = 0;  // the vertices that fit in before v
    for (int i = 0; i < padded; i += kPerVector) {
      const Ints lead = cooldown[v] - load(cooldown + i), u = load(kLaneNumbers) + i;
      earlier |= bits_of((lead >= load(row + i)) & ((lead > 0) | (u < v)) & (u < size)) << i;
    }
    // The first of them that delays nobody dominates v.
    for (; earlier; earlier &= earlier - 1) {
      const int u = __builtin_ctzll(earlier), lead = cooldown[v] - cooldown[u];
      uint64_t delayed = 0;
      for (int i = 0; i < padded && !delayed; i += kPerVector)
        delayed = bits_of(load(rows + u * padded + i) >
                          max(load(cooldown + i) - cooldown[u], load(row + i) + lead));
      if (!delayed) break;
    }
    if (!earlier) moves |= uint64_t{1} << v;
  }
  return moves;
}

void wait(const int32_t* cooldown, int32_t time, const int32_t* row, int padded, int32_t* after) {
  for (int i = 0; i < padded; i += kPerVector) {
    const Ints before = load(cooldown + i);
    store(after + i, before == kFinished ? before : max(before - time, load(row + i)));
  }
}

void narrow(const int32_t* values, int padded, int entry_bytes, void* entries) {
  for (int i = 0; i < padded; i += kPerVector)
    store_entries(load(values + i), entry_bytes, entries, i);
}

void widen(const void* entries, int padded, int entry_bytes, int32_t* values) {
  for (int i = 0; i < padded; i += kPerVector)
    store(values + i, load_entries(entries, entry_bytes, i));
}

void project(const int32_t* cooldown, const int32_t* indices, const int32_t* ceilings, int padded,
             int entry_bytes, void* entries) {
  for (int i = 0; i < padded; i += kPerVector)
    store_entries(min(gather(cooldown, load(indices + i)), load(ceilings + i)), entry_bytes,
                  entries, i);
}

void total_price(const Lanes* prices, const int* indices, int count, const int* amounts,
                 Lanes* total) {
  for (int lane = 0; lane < kLanes; lane += kPerVector) {
    Ints sum{};
    for (int i = 0; i < count; ++i) sum += load(prices[i].at + lane) * amounts[indices[i]];
    store(total->at + lane, sum);
  }
}

uint32_t slack(int32_t budget, const Lanes* total, const Lanes* price, const Lanes* potential,
               Lanes* result) {
  uint32_t negative = 0;
  for (int lane = 0; lane < kLanes; lane += kPerVector) {
    const Ints spare =
        budget - load(total->at + lane) + load(price->at + lane) + load(potential->at + lane);
    store(result->at + lane, spare);
    negative |= bits_of(spare < 0) << lane;
  }
  return negative;
}

float pressure(const Lanes* slacks, float unit, float softness) {
  constexpr int kParts = kLanes / kPerVector;
  Floats terms[kParts];
  for (int part = 0; part < kParts; ++part) {
    const Floats room =
        __builtin_convertvector(load(slacks->at + part * kPerVector), Floats) * unit + softness;
    terms[part] = 1.0f / (room * room);
  }
  for (int half = kParts / 2; half > 0; half /= 2)
    for (int part = 0; part < half; ++part) terms[part] += terms[part + half];
  return fold(terms[0], [](Floats a, Floats b) { return a + b; });
}

bool relax(Lanes* potentials, const uint32_t* first_move, const Move* moves, int begin, int end,
           const Lanes* prices, int32_t scale, int32_t ceiling) {
  Ints change{};
  for (int state = end - 1; state >= begin; --state)
    for (int lane = 0; lane < kLanes; lane += kPerVector) {
      const Ints before = load(potentials[state].at + lane);
      Ints best = before;
      for (const Move* move = moves + first_move[state]; move < moves + first_move[state + 1];
           ++move)
        best = max(best, load(prices[move->vertex].at + lane) - move->time * scale +
                             load(potentials[move->target].at + lane));
      best = min(best, broadcast(ceiling));
      change = min(change, before - best);
      store(potentials[state].at + lane, best);
    }
  return least(change) < 0;
}

template <typename Vector>
void add_steps_by(int32_t* table, const CostLink* links, int count, Extent inner, Extent outer,
                  int32_t factor) {
  constexpr int kLength = sizeof(Vector) / sizeof(int32_t);
  typedef Vector Unaligned __attribute__((aligned(4), may_alias));
  for (int first = outer.first; first < outer.end; first += kLength) {
    const Vector positions = *reinterpret_cast<const Unaligned*>(kLaneNumbers) + first;
    const Vector on_inner = (positions >= inner.first) & (positions < inner.end) & factor;
    const Vector on_outer = (positions < outer.end) & factor;
    for (const CostLink* link = links; link < links + count; ++link)
      *reinterpret_cast<Unaligned*>(table + link->row + first) +=
          on_inner * link->inner + on_outer * link->outer;
  }
}

// Most extents are short, and a short store seldom straddles two cache lines.
void add_steps(int32_t* table, const CostLink* links, int count, Extent inner, Extent outer,
               int32_t factor) {
  constexpr int kShort = kPerVector < 4 ? kPerVector : 4;
  typedef int32_t ShortInts __attribute__((vector_size(4 * kShort)));
  typedef int32_t LongInts __attribute__((vector_size(4 * kPerVector)));
  const int length = outer.end - outer.first;
  if (length == 1) {
    for (const CostLink* link = links; link < links + count; ++link)
      table[link->row + outer.first] += factor * (link->inner + link->outer);
  } else if (length <= kShort) {
    add_steps_by<ShortInts>(table, links, count, inner, outer, factor);
  } else {
    add_steps_by<LongInts>(table, links, count, inner, outer, factor);
  }
}

// Whole aligned vectors are changed, so that the loads that follow need not wait for the stores.
void apply(Patch patch, CostRow row) {
  const auto apply_at = [&](int at) {
    const Ints positions = load(kLaneNumbers) + at;
    const Ints is_on = (positions >= patch.extent.first) & (positions < patch.extent.end);
    store(row.costs + at, load(row.costs + at) + (is_on & patch.cost));
    store(row.blockages + at, load(row.blockages + at) + (is_on & patch.blockage));
  };
  // Always taking two is quicker than a branch that cannot be predicted.
  int at = patch.extent.first / kPerVector * kPerVector;
  apply_at(at);
  apply_at(at += kPerVector);
  while ((at += kPerVector) < patch.extent.end) apply_at(at);
}

int list_open(CostRow row, const Patch* patches, int count, CostRow copy, int here, int64_t rise,
              int32_t blockage_limit, int16_t* positions) {
  for (int at = 0; at < row.length; at += kPerVector) {
    store(copy.costs + at, load(row.costs + at));
    store(copy.blockages + at, load(row.blockages + at));
  }
  for (const Patch* patch = patches; patch < patches + count; ++patch) apply(*patch, copy);
  const int64_t sum = copy.costs[here] + rise;
  const int32_t highest = sum > INT32_MAX ? INT32_MAX : sum < INT32_MIN ? INT32_MIN : sum;
  constexpr int kPerWord = 64;
  int listed = 0;
  for (int base = 0; base < row.length; base += kPerWord) {
    uint64_t open = 0;
    const int end = base + kPerWord < row.length ? base + kPerWord : row.length;
    for (int at = base; at < end; at += kPerVector) {
      const Ints is_cheap = load(copy.costs + at) <= highest;
      open |= bits_of(is_cheap & (load(copy.blockages + at) < blockage_limit)) << (at - base);
    }
    for (; open; open &= open - 1)
      positions[listed++] = static_cast<int16_t>(base + __builtin_ctzll(open));
  }
  return listed;
}

void least_of_rows(const int32_t* table, int stride, const int16_t* rows, int count,
                   const int64_t* taken, Extent range, int32_t* minima) {
  constexpr int kBlock = 2 * kPerVector;  // it divides kLanes
  for (int at = range.first / kBlock * kBlock; at < range.end; at += kBlock) {
    Ints low = broadcast(INT32_MAX), high = low;
    for (const int16_t* row = rows; row < rows + count; ++row) {
      const int32_t* entries = table + *row * stride + at;
      const Ints less = broadcast(static_cast<int32_t>(taken[*row]));
      low = min(low, load(entries) - less);
      high = min(high, load(entries + kPerVector) - less);
    }
    store(minima + at, low);
    store(minima + at + kPerVector, high);
  }
}

void add_extents(int32_t* row, const Extent* extents, int count, int32_t amount) {
  const Ints lanes = load(kLaneNumbers);
  for (const Extent* extent = extents; extent < extents + count; ++extent) {
    int at = extent->first;
    do store(row + at, load(row + at) + ((lanes < extent->end - at) & amount));
    while ((at += kPerVector) < extent->end);
  }
}

void sum_rows(const int32_t* first, const int32_t* const* others, int count, int length,
              int32_t* sum) {
  for (int at = 0; at < length; at += kPerVector) {
    Ints total = load(first + at);
    for (int row = 0; row < count; ++row) total += load(others[row] + at);
    store(sum + at, total);
  }
}

void weigh_cooldowns(const int32_t* rows, int padded, const int32_t* cooldown,
                     const Weighted* vertices, int count, float* sums) {
  for (int at = 0; at < padded; at += 2 * kPerVector) {
    Floats totals[2] = {};
    for (const Weighted* own = vertices; own < vertices + count; ++own)
      for (int half = 0; half < 2; ++half) {
        const int first = at + half * kPerVector;
        const Ints left = cooldown[own->vertex] - load(cooldown + first);
        const Ints after = max(left, load(rows + own->vertex * padded + first));
        totals[half] += own->weight * __builtin_convertvector(after, Floats);
      }
    __builtin_memcpy(sums + at, totals, sizeof totals);
  }
}

}  // namespace

extern const Kernels BMCP_KERNELS;
const Kernels BMCP_KERNELS{
    BMCP_NAME, add_clash_costs, add_band_costs, cheapest, undominated,    wait,  narrow,
    widen,     project,         total_price,    slack,    pressure,       relax, add_steps,
    list_open, least_of_rows,   add_extents,    sum_rows, weigh_cooldowns};

}  // namespace bmcp
