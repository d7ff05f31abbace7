#include "heuristics/annealing.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kShortPiece = 4;  // what follows a piece this short still feels what came before
constexpr int kMovesPerPoll = 256;

template <typename Vector>
int16_t lane(const Vector* row, int v) {
  int16_t time;
  std::memcpy(&time, reinterpret_cast<const char*>(row) + v * sizeof time, sizeof time);
  return time;
}

template <typename Vector>
Vector larger(Vector a, Vector b) {
  return a > b ? a : b;
}

}  // namespace

bool Annealing::fits(const Problem& problem, const std::vector<int>& core) {
  problem.require_vertices(core);
  if (core.empty() || core.size() > kMaxSize) return false;
  Color colors = 0, slowest = 0;
  for (int v : core) {
    Color longest = 1;
    for (int u : core) longest = std::max<Color>(longest, problem.separation(v, u));
    colors += problem.demand(v);
    slowest += std::min<Color>(longest * problem.demand(v), kMaxTime + 1);
  }
  return colors >= 2 && slowest <= kMaxTime;
}

Annealing::Annealing(const Problem& problem, const std::vector<int>& core, const Coloring& start,
                     uint64_t seed)
    : size_(static_cast<int>(core.size())), vectors_(size_ / kTimesPerVector + 1), random_(seed) {
  if (!fits(problem, core)) throw std::invalid_argument("unusable core");
  separations_.resize(size_ * vectors_);
  for (int v = 0; v < size_; ++v) {
    changed_.insert(changed_.end(), problem.demand(core[v]), v);
    for (int u = 0; u < size_; ++u)
      row(separations_, v)[u / kTimesPerVector][u % kTimesPerVector] =
          problem.separation(core[v], core[u]);
  }
  if (start.size() != changed_.size()) throw std::invalid_argument("each slot needs a color");
  std::vector<int> slots(start.size());
  std::iota(slots.begin(), slots.end(), 0);
  std::stable_sort(slots.begin(), slots.end(), [&](int a, int b) { return start[a] < start[b]; });
  for (int slot : slots) order_.push_back(changed_[slot]);

  const int count = static_cast<int>(order_.size());
  for (int direction : {0, 1}) {
    ready_[direction].resize((count + 1) * vectors_);
    tails_[direction].assign((count + 1) * vectors_, Times{} - kMaxTime);
    row(tails_[direction], direction ? 0 : count)[vectors_ - 1][size_ % kTimesPerVector] = 0;
  }
  retime(0, count);
}

void Annealing::place(int v, const Times* before, Times* after) {
  const int16_t time = lane(before, v);
  const Times* separations = row(separations_, v);
  for (int i = 0, n = vectors_; i < n; ++i) after[i] = larger(before[i], separations[i] + time);
}

int Annealing::join(const Times* ready, const Times* tails) const {
  Times sums = ready[0] + tails[0];
  for (int i = 1; i < vectors_; ++i) sums = larger(sums, ready[i] + tails[i]);
  int16_t longest = 0;
  for (int i = 0; i < kTimesPerVector; ++i) longest = std::max<int16_t>(longest, sums[i]);
  return longest;
}

// Brings the tables up to date after positions begin..end-1 have changed.
void Annealing::retime(int begin, int end) {
  const int count = static_cast<int>(order_.size());
  const auto step = [&](int direction, int v, int from, int to) {
    const Times* before = row(ready_[direction], from);
    place(v, before, row(ready_[direction], to));
    // When a color is placed, counted from one end, is how long the rest takes from the other.
    Times* tails = row(tails_[!direction], to);
    const Times* previous = row(tails_[!direction], from);
    const Times lanes = {0, 1, 2, 3, 4, 5, 6, 7}, time = Times{} + lane(before, v);
    for (int i = 0, n = vectors_; i < n; ++i)
      tails[i] = lanes == static_cast<int16_t>(v - i * kTimesPerVector) ? time : previous[i];
  };
  for (int up = begin, down = end; up < count || down > 0; ++up, --down) {
    if (up < count) step(0, order_[up], up, up + 1);
    if (down > 0) step(1, order_[down - 1], down, down - 1);
  }
  length_ = lane(row(ready_[0], count), size_);
  work_ += (count - begin + end) * (4 + vectors_);
}

Annealing::Reordering Annealing::random_move() {
  const int count = static_cast<int>(order_.size());
  const int one = random_.below(count), other = random_.below(count), kind = random_.below(16);
  const int begin = std::min(one, other), end = std::max(one, other) + 1;
  if (kind < 8 || end - begin < 2) return {begin, end, {{{begin, end, 1}}}};
  if (kind < 14)  // two colors change places
    return {begin, end, {{{end - 1, end, 0}, {begin + 1, end - 1, 0}, {begin, begin + 1, 0}}}};
  // Two adjacent pieces change places. Half the time, one is a single color.
  const int flips = random_.below(8), single = flips & 4 ? begin + 1 : end - 1;
  const int cut = kind == 14 ? single : begin + random_.below(end - begin);
  return {begin, end, {{{cut, end, flips & 1}, {begin, cut, flips >> 1 & 1}}}};
}

// Exact if no piece is longer than `longest_played`, and otherwise an estimate.
int Annealing::length_after(const Reordering& move, int longest_played) {
  Times scratch[kMaxVectors];
  const Times* ready = row(ready_[0], move.begin);
  int shift = 0;
  for (const Piece& piece : move.pieces) {
    const int count = piece.end - piece.begin, direction = piece.direction;
    if (count > longest_played) {
      shift += join(ready, row(tails_[direction], direction ? piece.end : piece.begin)) - length_;
      ready = row(ready_[direction], direction ? piece.begin : piece.end);
      continue;
    }
    for (int step = 0; step < count; ++step, ready = scratch)
      place(vertex_at(piece, step), ready, scratch);
    work_ += 6 * count;
  }
  work_ += 40;
  return shift + join(ready, row(tails_[0], move.end));
}

void Annealing::apply(const Reordering& move) {
  auto next = changed_.begin();
  for (const Piece& piece : move.pieces)
    for (int step = 0; step < piece.end - piece.begin; ++step) *next++ = vertex_at(piece, step);
  if (std::equal(changed_.begin(), next, order_.begin() + move.begin)) return;
  std::copy(changed_.begin(), next, order_.begin() + move.begin);
  retime(move.begin, move.end);
}

bool Annealing::run(Color target, double temperature, int64_t budget, const Stop& stop) {
  if (!(temperature > 0 && temperature <= kMaxTime)) throw std::invalid_argument("bad temperature");
  // Few moves may lengthen the order at all, so most skip the logarithm.
  constexpr int kDraws = 1 << 30;
  const int uphill_draws = static_cast<int>(kDraws * std::exp(-1 / temperature));
  for (const int64_t limit = work_ + budget; span() > target && work_ < limit;) {
    stop.throw_if_due();
    for (int moves = 0; moves < kMovesPerPoll && span() > target; ++moves) {
      const Reordering move = random_move();
      const int draw = random_.below(kDraws);
      int allowed = length_;
      if (draw < uphill_draws)
        allowed -= static_cast<int>(temperature * std::log((draw + 1.0) / kDraws));
      if (length_after(move, kShortPiece) <= allowed && length_after(move, kMaxTime) <= allowed)
        apply(move);
    }
  }
  return span() <= target;
}

Coloring Annealing::coloring() const {
  std::vector<Coloring> by_vertex(size_);
  for (size_t i = 0; i < order_.size(); ++i)
    by_vertex[order_[i]].push_back(1 + lane(&ready_[0][i * vectors_], order_[i]));
  Coloring result;
  for (const Coloring& colors : by_vertex)
    result.insert(result.end(), colors.begin(), colors.end());
  return result;
}

}  // namespace bmcp
