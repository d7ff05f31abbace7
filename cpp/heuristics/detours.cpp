#include "heuristics/detours.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace bmcp {
namespace {

// These bound the states in a tree. Smaller trees rarely meet, and larger ones cost more than they
// find.
constexpr int kMinTree = 12, kMaxTree = 80;
constexpr double kYield = 0.15;  // detours for each twig; below it the trees grow
// A tree may waste up to this share of what a detour may, since two trees make one detour.
constexpr double kTreeAllowance = 0.6;
constexpr int kReach = 16;  // moves that one detour may replace; longer ones change too much
// A detour may make the walk longer or shorter by this many longest moves, since other detours must
// make up for it.
constexpr double kLag = 1.5;
constexpr int kSeenBits = 15;  // a collision only lets a duplicate through

uint32_t key_of(int vertex) { return static_cast<uint32_t>(mix(vertex + 1)); }

}  // namespace

Route::Route(const WalkGraph& graph, const WalkPrices& prices)
    : longest_(graph.longest), tree_size_(kMinTree), last_twig_(graph.num_states, -1) {
  const auto& [price, scale, gains] = prices;
  if (gains.empty() || gains.size() != static_cast<size_t>(graph.num_states))
    throw std::invalid_argument("the prices let a cycle gain");
  for (int state = 0; state < graph.num_states; ++state) {
    if (gains[state] == WalkGraph::kNoWalk) throw std::invalid_argument("a state is a dead end");
    potentials_.push_back(static_cast<float>(gains[state]) / scale);
    for (const Move& move : graph.moves_from(state)) {
      const int64_t gain = price[move.vertex] - move.time * scale + gains[move.target];
      const float waste = static_cast<float>(gains[state] - gain) / scale;
      arcs_.push_back({{move.target, state}, move.vertex, move.time, waste});
    }
  }
  for (int direction : {0, 1}) {  // a counting sort by the state that the arcs leave
    std::vector<int>& first = first_arc_[direction];
    first.resize(graph.num_states + 2);
    for (const Arc& arc : arcs_) ++first[arc.ends[!direction] + 2];
    for (int state = 0; state < graph.num_states; ++state) first[state + 2] += first[state + 1];
    arcs_by_state_[direction].resize(arcs_.size());
    for (int i = 0; i < static_cast<int>(arcs_.size()); ++i)
      arcs_by_state_[direction][first[arcs_[i].ends[!direction] + 1]++] = i;
  }
  work_ = 70 * static_cast<int64_t>(arcs_.size());
}

std::pair<int, int> Route::next_arcs() const {
  const int state = halts_.back().state;
  return {first_arc_[0][state], first_arc_[0][state + 1]};
}

void Route::append(int index) {
  const Arc& arc = arcs_[index];
  const Halt last = halts_.back();
  walk_.push_back(index);
  halts_.push_back(
      {arc.ends[0], last.time + arc.time, last.waste + arc.waste, last.key + key_of(arc.vertex)});
}

void Route::retrace() {
  halts_.resize(1);
  for (int index : std::exchange(walk_, {})) append(index);
  work_ += 10 * length();
}

void Route::grow_trees(int direction, float max_waste, Random& random) {
  std::vector<Twig>& twigs = twigs_[direction];
  twigs.clear();
  std::vector<std::pair<int, int>> buds;  // (twig, arc)
  const int sign = direction ? -1 : 1;
  for (int root = 0; root <= length(); ++root) {
    const Halt& halt = halts_[root];
    const int step = root - direction;
    const int own_arc = step >= 0 && step < length() ? walk_[step] : -1;
    twigs.push_back({-1, -1, root, halt.state, sign * halt.time, 0, sign * halt.key});
    buds.clear();
    // Most arcs are wasteful and few detours may be, so most trees get a smaller allowance.
    const float allowance = max_waste * (0.01 + kTreeAllowance * random.below(1024) / 1024);
    for (int size = 0; size < tree_size_; ++size) {
      const Twig& tip = twigs.back();
      const int end = first_arc_[direction][tip.state + 1];
      for (int i = first_arc_[direction][tip.state]; i < end; ++i) {
        const int index = arcs_by_state_[direction][i];
        if (tip.waste + arcs_[index].waste <= allowance && (size > 0 || index != own_arc))
          buds.emplace_back(static_cast<int>(twigs.size()) - 1, index);
      }
      if (buds.empty()) break;
      std::swap(buds[random.below(static_cast<int>(buds.size()))], buds.back());
      const auto [parent, index] = buds.back();
      buds.pop_back();
      const Twig from = twigs[parent];
      const Arc& arc = arcs_[index];
      twigs.push_back({parent, index, root, arc.ends[direction], from.time + arc.time,
                       from.waste + arc.waste, from.key + key_of(arc.vertex)});
    }
  }
  work_ += 100 * twigs.size();
}

// Lists the detour through two twigs that meet, unless one with the same effect is listed already.
void Route::note_detour(int forward, int backward) {
  const Twig& out = twigs_[0][forward];
  const Halt& last = halts_.back();
  const float end_waste = potentials_[out.state] - potentials_[last.state];
  const Twig back = backward < 0 ? Twig{-1, -1, length(), 0, -last.time, end_waste, -last.key}
                                 : twigs_[1][backward];
  const int time = out.time + back.time;
  if (std::abs(time) > kLag * longest_) return;
  if (back.root == out.root && out.parent < 0 && back.parent < 0) return;
  const uint64_t place = (int64_t{out.root} * (length() + 1) + back.root) * 1021 + time;
  const uint64_t hash = mix(place << 32 | (out.key + back.key));
  const uint32_t tag = static_cast<uint32_t>(hash);
  if (std::exchange(seen_[hash >> (64 - kSeenBits)], tag) == tag) return;
  const float replaced = halts_[back.root].waste - halts_[out.root].waste;
  detours_.push_back(
      {out.root, back.root, {forward, backward}, time, out.waste + back.waste - replaced});
}

const std::vector<Route::Detour>& Route::find_detours(float max_waste, Random& random) {
  for (int direction : {0, 1}) grow_trees(direction, max_waste, random);
  const std::vector<Twig>& outs = twigs_[0];
  const std::vector<Twig>& backs = twigs_[1];
  detours_.clear();
  seen_.assign(1 << kSeenBits, 0);
  earlier_twig_.resize(backs.size());
  size_t listed = 0;
  for (int forward = 0; forward < static_cast<int>(outs.size()); ++forward) {
    const Twig& out = outs[forward];
    for (; listed < backs.size() && backs[listed].root <= out.root + kReach; ++listed)
      earlier_twig_[listed] = std::exchange(last_twig_[backs[listed].state], listed);
    for (int backward = last_twig_[out.state]; backward >= 0 && backs[backward].root >= out.root;
         backward = earlier_twig_[backward]) {
      if (out.waste + backs[backward].waste <= max_waste) note_detour(forward, backward);
      work_ += 40;
    }
    if (out.time + kLag * longest_ >= time()) note_detour(forward, -1);
  }
  for (const Twig& back : backs) last_twig_[back.state] = -1;

  // Meetings grow with the square of the trees' size, and are the rarer the larger the graph is.
  tree_size_ *= detours_.size() < kYield * (outs.size() + backs.size()) ? 1.2f : 0.9f;
  tree_size_ = std::clamp<float>(tree_size_, kMinTree, kMaxTree);
  work_ += 10'000;
  return detours_;
}

void Route::add_changes(const Detour& detour, int16_t* counts) const {
  for (int step = detour.begin; step < detour.end; ++step) --counts[arcs_[walk_[step]].vertex];
  for (int direction : {0, 1}) {
    const std::vector<Twig>& twigs = twigs_[direction];
    for (int at = detour.twigs[direction]; at >= 0 && twigs[at].parent >= 0; at = twigs[at].parent)
      ++counts[arcs_[twigs[at].arc].vertex];
  }
}

void Route::take(const Detour& detour) {
  std::vector<int> path;
  for (int direction : {0, 1}) {
    const std::vector<Twig>& twigs = twigs_[direction];
    for (int at = detour.twigs[direction]; at >= 0 && twigs[at].parent >= 0; at = twigs[at].parent)
      path.insert(direction ? path.end() : path.begin(), twigs[at].arc);
  }
  const auto gap = walk_.erase(walk_.begin() + detour.begin, walk_.begin() + detour.end);
  walk_.insert(gap, path.begin(), path.end());
}

// Returns a random step, `from` or later, at which the walk is in the same state, or else -1.
int Route::later_visit(int step, int from, Random& random) const {
  int chosen = -1;
  for (int other = from, count = 0; other <= length(); ++other)
    if (halts_[other].state == halts_[step].state && random.below(++count) == 0) chosen = other;
  return chosen;
}

void Route::shuffle(Random& random) {
  const int first = random.below(length() + 1), second = later_visit(first, first + 1, random);
  if (second < 0) return;
  const int first_end = first + 1 + random.below(second - first);
  const int second_end = later_visit(first_end, std::max(second, first_end + 1), random);
  if (second_end < 0) return;
  const auto at = walk_.begin();
  std::rotate(at + first, at + first_end, at + second);
  // Now the order is middle, first, second; the second stretch goes to the front.
  std::rotate(at + first, at + second, at + second_end);
  retrace();
}

}  // namespace bmcp
