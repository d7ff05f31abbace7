// The flat and slot-based encodings share these constraints on variables that each say "this color
// is used".
//
// Cardinality is Sinz's sequential counter, defined in both directions to state an equality:
// register (i, j) is true exactly when at least j of the first i inputs are. That holds by
// induction on i, so requiring (n, count) and forbidding an overflow means exactly `count`.
#pragma once

#include <algorithm>

#include "sat/encoding.hpp"

namespace bmcp {

inline int64_t num_registers(const Block& inputs, int count) {
  return (inputs.highest - inputs.lowest + 1) * count;
}

inline void emit_exactly(const Block& inputs, int count, int first_register, ClauseSink& sink) {
  const auto reached = [&](Color last_input, int amount) {
    if (amount == 0) return kTrue;
    if (last_input < inputs.lowest) return kFalse;
    return first_register + static_cast<int>(last_input - inputs.lowest) * count + amount - 1;
  };
  for (Color color = inputs.lowest; color <= inputs.highest; ++color) {
    const int input = inputs.at(color);
    for (int amount = 1; amount <= count; ++amount) {
      const int now = reached(color, amount);
      const int already = reached(color - 1, amount);
      const int one_short = reached(color - 1, amount - 1);
      sink.add({-already, now});
      sink.add({-input, -one_short, now});
      sink.add({-now, already, input});
      sink.add({-now, one_short});
    }
    sink.add({-input, -reached(color - 1, count)});
  }
  sink.add({reached(inputs.highest, count)});
}

// Forbids each color of `first` to be closer than `separation` to a color of `second`.
inline void emit_pairwise_separation(const Block& first, const Block& second, int separation,
                                     ClauseSink& sink) {
  const Color last = std::min(first.highest, second.highest + separation - 1);
  for (Color m = std::max(first.lowest, second.lowest - separation + 1); m <= last; ++m)
    for (Color n = std::max(second.lowest, m - separation + 1);
         n <= std::min(second.highest, m + separation - 1); ++n)
      sink.add({-first.at(m), -second.at(n)});
}

}  // namespace bmcp
