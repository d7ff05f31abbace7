#include "heuristics/decimation.hpp"

#include <algorithm>

namespace bmcp {
namespace {

constexpr int kFirstSteps = 8;  // the first choices are fixed after this many steps' sweeps
constexpr int kNoise = 1000;    // a lead counts by a random factor from 1 to 2, in so many steps

}  // namespace

Decimation::Decimation(const Choices& choices, int64_t top, int sweeps, double share, uint64_t seed)
    : shifting_(choices, top),
      sweeps_(sweeps),
      share_(share),
      random_(seed),
      sweeps_left_(kFirstSteps * sweeps) {}

bool Decimation::advance(int64_t budget, const Stop& stop) {
  const int64_t end = work() + budget;
  while (!has_ended_ && work() < end && !stop.due()) {
    shifting_.sweep(true);
    has_ended_ = shifting_.is_closed();
    if (has_ended_ || --sweeps_left_ > 0) continue;
    sweeps_left_ = sweeps_;
    fix_clearest();
  }
  return has_ended_;
}

void Decimation::fix_clearest() {
  const auto favourite = [&](int i) {
    return shifting_.favourite(i, random_.below(shifting_.num_live(i)));
  };
  std::vector<std::pair<double, int>> ranked;
  for (int i = 0; i < shifting_.size(); ++i)
    if (shifting_.num_live(i) > 1) {
      const double lead = 1.0 + favourite(i).second;
      ranked.emplace_back(lead * (kNoise + random_.below(kNoise)), i);
    }
  has_ended_ = ranked.empty();
  for (int i = 0; has_ended_ && i < shifting_.size(); ++i) best_.push_back(shifting_.live(i)[0]);
  std::sort(ranked.rbegin(), ranked.rend());
  ranked.resize(std::min(ranked.size(), 1 + static_cast<size_t>(share_ * ranked.size())));
  // Each looks again once those before it are fixed, so that two do not take the same room.
  for (const auto& [lead, i] : ranked) {
    const int chosen = favourite(i).first;
    shifting_.restrict(i, chosen, false);
    shifting_.restrict(i, chosen + 1, true);
  }
}

}  // namespace bmcp
