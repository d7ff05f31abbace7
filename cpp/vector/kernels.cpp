// Compiled with BMCP_WIDTH lanes per register, under the name BMCP_KERNELS.
#include "vector/kernels.hpp"

namespace bmcp {
namespace {

constexpr int kWidth = BMCP_WIDTH;
typedef int32_t Ints __attribute__((vector_size(4 * kWidth), aligned(4), may_alias));
typedef float Floats __attribute__((vector_size(4 * kWidth), aligned(4), may_alias));

alignas(64) constexpr int32_t kIndices[kLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                  8, 9, 10, 11, 12, 13, 14, 15};

Ints load(const int32_t* cells) { return *reinterpret_cast<const Ints*>(cells); }
void store(int32_t* cells, Ints values) { *reinterpret_cast<Ints*>(cells) = values; }
Ints broadcast(int32_t value) { return Ints{} + value; }
Ints min(Ints a, Ints b) { return a < b ? a : b; }
Ints max(Ints a, Ints b) { return a > b ? a : b; }

// Combines lane i with lane i + half, halving down to one lane. The fixed order makes float sums
// the same at every width.
template <int kHalf = kWidth / 2, typename Vector, typename Combine>
auto fold(Vector values, Combine combine) {
  if constexpr (kHalf == 0) {
    return values[0];
  } else {
    Vector other;
    for (int i = 0; i < kWidth; ++i) other[i] = values[i ^ kHalf];
    return fold<kHalf / 2>(combine(values, other), combine);
  }
}

int32_t least(Ints values) { return fold(values, min); }

void add_conflict_costs(int32_t* cells, const Reach* reaches, int count, int32_t base,
                        int32_t factor) {
  const Ints first_depths = load(kIndices) + 1;
  for (const Reach* reach = reaches; reach < reaches + count; ++reach) {
    int32_t* cell = cells + reach->offset;
    const int32_t amount = factor * reach->weight, width = 2 * reach->separation;
    for (int done = 0; done < width - 1; done += kWidth) {
      const Ints rising = first_depths + done, depth = min(rising, width - rising);
      store(cell + done, load(cell + done) + (depth > 0 ? depth + base : Ints{}) * amount);
    }
  }
}

int cheapest(const int32_t* costs, int count, int start) {
  const Ints indices = load(kIndices), none = broadcast(INT32_MAX);
  Ints best = none;
  int position = 0;
  for (; position + kWidth <= count; position += kWidth) best = min(best, load(costs + position));
  best = min(best, indices < count - position ? load(costs + position) : none);
  const int32_t lowest = least(best);
  if constexpr (kWidth == 1) {
    while (costs[start] != lowest) start = start + 1 < count ? start + 1 : 0;
    return start;
  }
  // Each hit's cyclic distance from the start, minimised without a branch.
  Ints nearest = none;
  for (position = 0; position < count; position += kWidth) {
    const Ints here = indices + position;
    const Ints distance = here < start ? here + count : here;
    nearest = min(nearest, ((load(costs + position) == lowest) & (here < count)) ? distance : none);
  }
  const int found = least(nearest);
  return found < count ? found : found - count;
}

void total_price(const Lanes* prices, const int* positions, int count, const int* amounts,
                 Lanes* total) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    Ints sum{};
    for (int i = 0; i < count; ++i) sum += load(prices[i].at + lane) * amounts[positions[i]];
    store(total->at + lane, sum);
  }
}

int32_t weigh_slack(int32_t budget, const Lanes* total, const Lanes* price, const Lanes* potential,
                    float unit, float softness, float* pressure) {
  constexpr int kParts = kLanes / kWidth;
  Ints slacks[kParts];
  Ints lowest = broadcast(INT32_MAX);
  for (int part = 0, lane = 0; part < kParts; ++part, lane += kWidth) {
    slacks[part] =
        budget - load(total->at + lane) + load(price->at + lane) + load(potential->at + lane);
    lowest = min(lowest, slacks[part]);
  }
  const int32_t slack = least(lowest);
  if (slack < 0) return slack;
  Floats terms[kParts];
  for (int part = 0; part < kParts; ++part) {
    const Floats room = __builtin_convertvector(slacks[part], Floats) * unit + softness;
    terms[part] = 1.0f / (room * room);
  }
  for (int half = kParts / 2; half > 0; half /= 2)
    for (int part = 0; part < half; ++part) terms[part] += terms[part + half];
  *pressure += fold(terms[0], [](Floats a, Floats b) { return a + b; });
  return slack;
}

bool relax(Lanes* potentials, const uint32_t* first_move, const Move* moves, int begin, int end,
           const Lanes* prices, int32_t scale, int32_t ceiling) {
  Ints change{};
  for (int state = end - 1; state >= begin; --state)
    for (int lane = 0; lane < kLanes; lane += kWidth) {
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

}  // namespace

extern const Kernels BMCP_KERNELS;
const Kernels BMCP_KERNELS{BMCP_NAME,   add_conflict_costs, cheapest,
                           total_price, weigh_slack,        relax};

}  // namespace bmcp
