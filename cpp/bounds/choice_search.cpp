#include "bounds/choice_search.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace bmcp {
namespace {

// A node stops sweeping once a sweep closes less than this share of its gap. Branching gains more.
constexpr double kLeastGain = 0.15;
// The root stops once a round of sweeps closes less than this. Every node profits from its work.
constexpr double kLeastRootGain = 0.02;
constexpr int kFirstRound = 8;  // sweeps; each round at the root is twice as long as the last
// How much of its merit a choice keeps at each trial. Without merits, trees are ten times as large.
constexpr double kMeritDecay = 0.8;
constexpr double kLeastTrialGain =
    1e-3;                         // so that a split whose one half gains nothing has a rating
constexpr int kBytesPerWork = 8;  // of copying a state

}  // namespace

ChoiceSearch::ChoiceSearch(const Choices& choices, int64_t top, SearchEffort effort)
    : choices_(choices), effort_(effort), shifting_(choices, top), merits_(choices.size(), 1) {
  is_root_done_ = effort.root_sweeps == 0;
}

void ChoiceSearch::note(std::initializer_list<int64_t> step) {
  if (effort_.keeps_steps) steps_.insert(steps_.end(), step);
}

void ChoiceSearch::lower_top(int64_t top) {
  if (top >= shifting_.top() || has_ended_) return;
  shifting_.lower_top(top);
  note({kTop, top});
}

bool ChoiceSearch::advance(int64_t budget, const Stop& stop) {
  const int64_t end = work() + budget;
  while (!has_ended_ && work() < end && !stop.due()) {
    is_root_done_ ? work_at_node(stop) : work_at_root(stop);
    const int64_t bytes = shifting_.state_bytes() * waiting_.size() + 8 * steps_.size();
    if (bytes > effort_.max_bytes) throw std::overflow_error("the search is too large");
  }
  return has_ended_;
}

// The root takes many sweeps, which would be slow to repeat. So they remove no option, and only
// their result is written down. Two sweeps that do remove options end each round.
void ChoiceSearch::work_at_root(const Stop& stop) {
  if (round_sweeps_ < round_length_ && !shifting_.is_closed()) {
    shifting_.sweep(false);
    ++round_sweeps_, ++root_sweeps_;
    return;
  }
  const bool has_dropped = !shifting_.is_closed() && round_length_ > 0 && drop_dominated(stop);
  if (round_length_ > 0) {
    std::vector<int64_t> shifts{kShifts};
    shifting_.restate(shifts);
    if (effort_.keeps_steps) steps_.insert(steps_.end(), shifts.begin(), shifts.end());
  }
  shifting_.sweep(true);
  shifting_.sweep(true);
  note({kSweeps, 2});
  const int64_t bound = shifting_.state.bound, gain = bound - std::exchange(round_start_, bound);
  if (bound > root_bound_) root_bound_ = bound, root_steps_ = steps_.size();
  const bool is_gaining = gain > kLeastRootGain * (shifting_.threshold() - bound);
  is_root_done_ = shifting_.is_closed() || root_sweeps_ >= effort_.root_sweeps ||
                  (round_length_ > 0 && !is_gaining && !(has_dropped && gain > 0));
  round_sweeps_ = 0;
  round_length_ = std::max(kFirstRound, 2 * round_length_);
}

bool ChoiceSearch::drop_dominated(const Stop& stop) {
  bool has_dropped = false;
  for (int i = 0; i < shifting_.size() && !stop.due(); ++i)
    for (int k = shifting_.num_live(i) - 1; k >= 0; --k) {
      const int option = shifting_.live(i)[k], rival = shifting_.dominator_of(i, option);
      if (rival < 0) continue;
      shifting_.remove(i, option);
      note({kDrop, i, option, rival});
      has_dropped = true;
    }
  return has_dropped;
}

int ChoiceSearch::sweep_while_gaining() {
  int sweeps = 0;
  while (!shifting_.is_closed() && sweeps < effort_.most_sweeps) {
    const int64_t before = shifting_.state.bound;
    shifting_.sweep(true);
    const int64_t bound = shifting_.state.bound;
    if (++sweeps > 1 && bound - before < kLeastGain * (shifting_.threshold() - bound)) break;
  }
  return sweeps;
}

void ChoiceSearch::work_at_node(const Stop& stop) {
  ++num_nodes_;
  note({kSweeps, sweep_while_gaining()});
  if (shifting_.is_closed()) return close_branch();
  const std::vector<Split> splits = candidates();
  if (!splits.empty()) return take(splits.size() == 1 ? splits[0] : best_of(splits, stop));
  // Every choice has one option left. After one more sweep, the bound is the cost of that plan.
  shifting_.sweep(true);
  note({kSweeps, 1});
  if (!shifting_.is_closed()) keep_plan();
  close_branch();
}

void ChoiceSearch::keep_plan() {
  best_.clear();
  for (int i = 0; i < shifting_.size(); ++i) best_.push_back(shifting_.live(i)[0]);
  const int64_t cost = choices_.cost_of(best_);
  if (cost >= top()) throw std::logic_error("a plan does not cost what its bound says");
  lower_top(cost);
}

// A split halves the live options. Those are in the order of their channels, so the two halves
// differ much in what they leave to their neighbours. The half with the cheapest option goes first.
std::vector<ChoiceSearch::Split> ChoiceSearch::candidates() const {
  std::vector<std::pair<double, int>> ranked;
  for (int i = 0; i < shifting_.size(); ++i)
    if (const int count = shifting_.num_live(i); count > 1)
      ranked.emplace_back(-merits_[i] * (1 + shifting_.weight(i)) / count, i);
  const size_t wanted = std::min<size_t>(ranked.size(), effort_.trials);
  std::partial_sort(ranked.begin(), ranked.begin() + wanted, ranked.end());
  std::vector<Split> splits;
  for (size_t rank = 0; rank < wanted; ++rank) {
    const int i = ranked[rank].second;
    const int16_t *live = shifting_.live(i), *end = live + shifting_.num_live(i);
    const int cut = live[shifting_.num_live(i) / 2];
    const auto rating = [&](int option) {
      return std::pair(shifting_.balance(i, option), option != choices_.present[i]);
    };
    const int cheapest =
        *std::min_element(live, end, [&](int a, int b) { return rating(a) < rating(b); });
    splits.push_back({i, cut, cheapest < cut});
  }
  return splits;
}

// A split is rated by the shares of the gap that its two halves close.
ChoiceSearch::Split ChoiceSearch::best_of(std::vector<Split> splits, const Stop& stop) {
  saved_ = shifting_.state;
  const double gap = static_cast<double>(shifting_.threshold() - saved_.bound);
  const auto gain_of = [&](Split split, bool keeps_lower) {
    shifting_.restrict(split.choice, split.cut, keeps_lower);
    sweep_while_gaining();
    const double gain = std::min((shifting_.state.bound - saved_.bound) / gap, 1.0);
    shifting_.state = saved_;
    work_ += shifting_.state_bytes() / kBytesPerWork;
    return gain;
  };
  Split best = splits[0];
  double best_rating = -1;
  for (Split split : splits) {
    const double lower = gain_of(split, true), upper = gain_of(split, false);
    const double rating = (lower + kLeastTrialGain) * (upper + kLeastTrialGain);
    double& merit = merits_[split.choice];
    merit = kMeritDecay * merit + (1 - kMeritDecay) * std::sqrt(rating);
    if (lower != upper) split.is_lower_first = lower < upper;
    if (std::max(lower, upper) == 1 || stop.due()) return split;  // one half is closed already
    if (rating > best_rating) best = split, best_rating = rating;
  }
  return best;
}

void ChoiceSearch::take(Split split) {
  if (depth_ == waiting_.size()) waiting_.emplace_back();
  Branch& branch = waiting_[depth_++];
  branch.state = shifting_.state;
  branch.split = split;
  work_ += 2 * shifting_.state_bytes() / kBytesPerWork;
  shifting_.restrict(split.choice, split.cut, split.is_lower_first);
  note({split.is_lower_first ? kLowerFirst : kUpperFirst, split.choice, split.cut});
}

void ChoiceSearch::close_branch() {
  note({kClose});
  has_ended_ = depth_ == 0 || top() == 0;
  if (has_ended_) return;
  Branch& branch = waiting_[--depth_];
  std::swap(shifting_.state, branch.state);
  shifting_.restrict(branch.split.choice, branch.split.cut, !branch.split.is_lower_first);
}

int64_t ChoiceSearch::bound() const {
  return has_ended_ ? top() : std::min(top(), (root_bound_ + scale() - 1) / scale());
}

std::vector<int64_t> ChoiceSearch::proof() const {
  if (has_ended_) return steps_;
  std::vector<int64_t> steps(steps_.begin(), steps_.begin() + root_steps_);
  steps.push_back(kClose);
  return steps;
}

}  // namespace bmcp
