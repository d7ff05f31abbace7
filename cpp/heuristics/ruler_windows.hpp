// Cuts plans for intermodulation out of a modular Golomb ruler. They only serve as starts, so this
// cannot make a proof wrong.
//
// The differences of a modular ruler's marks are all distinct modulo its modulus. That stays so if
// the marks are multiplied by a number that is coprime to the modulus, and in any window of them.
// A window has no 3T3O hit, but its marks may be too close, or nearly evenly spaced. Each such pair
// or triple is a *fault*, and loses one of its marks.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "util/random.hpp"
#include "util/stop.hpp"

namespace bmcp {

class RulerWindows {
 public:
  // A window has the length of `is_usable`. Its marks must keep `gap` from each other, and
  // `spacing` from their 2T3O products. The best `count` windows of all rulers stay.
  RulerWindows(std::vector<uint8_t> is_usable, int gap, int spacing, int count, uint64_t seed);

  // Tries each multiplier and each first mark of one ruler.
  void cut(const std::vector<int>& marks, int modulus, const Stop& stop);

  // Each counts from 0, and those with most marks come first.
  std::vector<std::vector<int>> best() const;
  int64_t work() const { return work_; }

 private:
  using Fault = std::array<int, 3>;  // increasing marks; a pair repeats its second
  using Flags = std::vector<uint8_t>;
  using Rank = std::pair<int, int>;  // the number of marks, and a random number that breaks ties

  void list_faults(int length);
  void try_window(int first, int length);
  // Returns how many of the `spare` marks are left once no fault is, or a negative number.
  int drop_marks(Flags& is_kept, int spare, bool is_noisy);

  const Flags is_usable_;
  const int gap_, spacing_;
  const size_t count_;
  Random random_;
  std::map<Rank, std::vector<int>, std::greater<>> best_;
  int64_t work_ = 0;

  std::vector<int> marks_;  // those of the present multiplier, twice round the circle
  std::vector<Fault> faults_, in_window_, open_;
  std::vector<int> blame_;
};

}  // namespace bmcp
