#include "heuristics/annealing.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr int kShortPiece = 4;     // what follows a piece this short still feels what came before
constexpr int kRoundsPerPoll = 8;  // a round is too short to be worth a look at the clock
constexpr int kExchangesPerRound = 4;  // each needs a full estimate; from 0 to 16 do about as well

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
    : num_vertices_(static_cast<int>(core.size())),
      vectors_(num_vertices_ / kTimesPerVector + 1),
      random_(seed) {
  if (!fits(problem, core)) throw std::invalid_argument("unusable core");
  separations_.resize(num_vertices_ * vectors_);
  for (int v = 0; v < num_vertices_; ++v) {
    changed_.insert(changed_.end(), problem.demand(core[v]), v);
    for (int u = 0; u < num_vertices_; ++u) {
      const int separation = problem.separation(core[v], core[u]);
      row(separations_, v)[u / kTimesPerVector][u % kTimesPerVector] = separation;
      longest_separation_ = std::max(longest_separation_, separation);
    }
  }
  if (start.size() != changed_.size()) throw std::invalid_argument("each slot needs a color");
  std::vector<int> slots(start.size());
  std::iota(slots.begin(), slots.end(), 0);
  std::stable_sort(slots.begin(), slots.end(), [&](int a, int b) { return start[a] < start[b]; });
  for (int slot : slots) order_.push_back(changed_[slot]);

  const int count = num_colors();
  for (int direction : {0, 1}) {
    ready_[direction].resize((count + 1) * vectors_);
    tails_[direction].assign((count + 1) * vectors_, Times{} - kMaxTime);
    Times* last_tails = row(tails_[direction], direction ? 0 : count);
    last_tails[vectors_ - 1][num_vertices_ % kTimesPerVector] = 0;
  }
  retime(0, count);
}

void Annealing::place(int v, const Times* before, Times* after) {
  const int16_t time = lane(before, v);
  const Times* separations = row(separations_, v);
  for (int i = 0, n = vectors_; i < n; ++i) after[i] = larger(before[i], separations[i] + time);
}

// Returns the length of an order whose first part ends in `ready` and whose rest has these tails.
int Annealing::join(const Times* ready, const Times* tails) const {
  Times sums = ready[0] + tails[0];
  for (int i = 1; i < vectors_; ++i) sums = larger(sums, ready[i] + tails[i]);
  int16_t longest = 0;
  for (int i = 0; i < kTimesPerVector; ++i) longest = std::max<int16_t>(longest, sums[i]);
  return longest;
}

// Brings the tables up to date after the entries begin..end-1 have changed.
void Annealing::retime(int begin, int end) {
  retime_towards(0, begin, end - begin, num_colors() - begin);
  retime_towards(1, end, end - begin, end);
  length_ = lane(row(ready_[0], num_colors()), num_vertices_);
}

// Most moves soon leave the later colors where they were. Once that has lasted for the longest
// separation, the rows ahead differ only in tails too short ever to be the longest.
void Annealing::retime_towards(int direction, int cut, int num_changed, int num_ahead) {
  const Times lanes = {0, 1, 2, 3, 4, 5, 6, 7};
  int step = 0;
  for (int settled_at = 0; step < num_ahead; ++step) {
    const int next = direction ? cut - 1 : cut + 1, v = order_[std::min(cut, next)];
    const Times* before = row(ready_[direction], cut);
    Times* after = row(ready_[direction], next);
    const int16_t time = lane(before, v), old_time = lane(after, num_vertices_);
    if (step < num_changed || time != old_time)
      settled_at = std::max(time, old_time) + longest_separation_;
    else if (time > settled_at)
      break;
    place(v, before, after);
    // When a color is placed, counted from one end, is how long the rest takes from the other.
    Times* tails = row(tails_[!direction], next);
    const Times* previous = row(tails_[!direction], cut);
    for (int i = 0, n = vectors_; i < n; ++i)
      tails[i] =
          lanes == static_cast<int16_t>(v - i * kTimesPerVector) ? Times{} + time : previous[i];
    cut = next;
  }
  work_ += 20 + step * (4 + vectors_);
}

// Returns a lower bound on the length if the colors before cut `before` go on with v, and v with
// those after cut `after`. It is far cheaper than an estimate, so it goes first.
int Annealing::length_through(int before, int v, int after) const {
  const int next = after < num_colors() ? order_[after] : num_vertices_;
  return lane(row(ready_[0], before), v) + lane(row(separations_, v), next) +
         lane(row(tails_[0], after), next);
}

void Annealing::try_reversals(int begin) {
  for (int end = begin + 2; end <= num_colors(); ++end) {
    const int last = order_[end - 1], next = end < num_colors() ? order_[end] : num_vertices_;
    const int first_joint = lane(row(ready_[0], begin), last) + lane(row(tails_[1], end), last);
    const int second_joint = lane(row(ready_[1], begin), next) + lane(row(tails_[0], end), next);
    if (first_joint + second_joint - length_ <= allowed_)
      attempt({begin, end, {{{begin, end, 1}}}});
  }
  work_ += 2 * (num_colors() - begin);
}

void Annealing::try_swaps(int first) {
  for (int second = first + 2; second < num_colors(); ++second) {
    const int early = order_[first], late = order_[second], end = second + 1;
    const int joints = length_through(first, late, first + 1) + length_through(second, early, end);
    if (joints - length_ <= allowed_ && early != late)
      attempt({first, end, {{{second, end, 0}, {first + 1, second, 0}, {first, first + 1, 0}}}});
  }
  work_ += 3 * (num_colors() - first);
}

// Moves one color to another cut.
void Annealing::try_insertions(int from) {
  const int v = order_[from], after = from + 1;
  const int saved = length_ - join(row(ready_[0], from), row(tails_[0], after));
  for (int step = 0, cut = random_.below(num_colors()); step <= num_colors(); ++step) {
    cut = cut < num_colors() ? cut + 1 : 0;
    if (length_through(cut, v, cut) - saved > allowed_) continue;
    if (cut < from && attempt({cut, after, {{{from, after, 0}, {cut, from, 0}}}})) break;
    if (cut > after && attempt({from, cut, {{{after, cut, 0}, {from, after, 0}}}})) break;
  }
  work_ += 2 * num_colors();
}

// Two adjacent pieces change places, and each may be reversed.
void Annealing::try_exchange() {
  const int one = random_.below(num_colors()), other = random_.below(num_colors()),
            flips = random_.below(4);
  const int begin = std::min(one, other), end = std::max(one, other) + 1;
  const int cut = begin + random_.below(end - begin);
  attempt({begin, end, {{{cut, end, flips & 1}, {begin, cut, flips >> 1}}}});
}

bool Annealing::attempt(const Reordering& move) {
  if (span() <= target_ || length_after(move, kShortPiece) > allowed_ ||
      length_after(move, kMaxTime) > allowed_)
    return false;
  apply(move);
  allowed_ = length_;
  return true;
}

// Returns the length after the move. It is exact if no piece is longer than `longest_played`, and
// otherwise an estimate.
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
  // This is the Metropolis rule, drawn in advance so that one draw serves a whole scan of moves.
  const auto draw_allowance = [&] {
    constexpr int kDraws = 1 << 30;
    const double chance = (random_.below(kDraws) + 1.0) / kDraws;
    allowed_ = length_ - static_cast<int>(temperature * std::log(chance));
  };
  target_ = target;
  for (const int64_t limit = work_ + budget; span() > target && work_ < limit;) {
    stop.throw_if_due();
    for (int round = 0; round < kRoundsPerPoll; ++round) {
      draw_allowance();
      try_reversals(random_.below(num_colors()));
      draw_allowance();
      try_swaps(random_.below(num_colors()));
      draw_allowance();
      try_insertions(random_.below(num_colors()));
      draw_allowance();
      for (int i = 0; i < kExchangesPerRound; ++i) try_exchange();
    }
  }
  return span() <= target;
}

Coloring Annealing::coloring() const {
  std::vector<Coloring> by_vertex(num_vertices_);
  for (size_t i = 0; i < order_.size(); ++i)
    by_vertex[order_[i]].push_back(1 + lane(&ready_[0][i * vectors_], order_[i]));
  Coloring result;
  for (const Coloring& colors : by_vertex)
    result.insert(result.end(), colors.begin(), colors.end());
  return result;
}

}  // namespace bmcp
