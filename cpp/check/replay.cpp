// The module `_replay` repeats the steps of a branch and bound, for _check/costs/search.py, which
// says why they prove the claim. A false step raises ValueError, and a passed limit OverflowError.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <string>

#include "check/shifts.hpp"

namespace bmcp_check {
namespace {

namespace py = pybind11;
using Array = py::array_t<int64_t, py::array::c_style | py::array::forcecast>;
using Refusal = std::invalid_argument;

constexpr size_t kMaxWaitingEntries = 250'000'000;  // they take 2 GB
enum Code { kClose, kSweep, kSplitLowerFirst, kSplitUpperFirst, kDrop, kLowerTop, kRestate };

Ints to_ints(const Array& array) { return {array.data(), array.data() + array.size()}; }

class Replay {
 public:
  // `poll` raises an exception once the time is up.
  Replay(Shifts shifts, int64_t claim, Ints steps, py::function poll)
      : shifts_(std::move(shifts)), claim_(claim), steps_(std::move(steps)), poll_(poll) {
    entries_per_state_ = shifts_.state.shifts.size();
    for (int i = 0; i < shifts_.size(); ++i) entries_per_state_ += 8 + shifts_.num_options(i);
  }

  void run() {
    while (!is_done_) {
      poll_();
      const int64_t code = next("the code of a step", kClose, kRestate);
      if (code == kClose) close();
      if (code == kSweep) sweep();
      if (code == kSplitLowerFirst || code == kSplitUpperFirst) split(code == kSplitLowerFirst);
      if (code == kDrop) drop();
      if (code == kLowerTop) shifts_.top = next("a lower top", claim_, shifts_.top);
      if (code == kRestate)
        shifts_.restate([&](int64_t low, int64_t high) { return next("a shift", low, high); });
    }
    if (position_ < steps_.size()) throw Refusal("its steps go on after the last branch is closed");
  }

 private:
  int64_t next(const char* what, int64_t lowest, int64_t highest) {
    if (position_ == steps_.size()) throw Refusal("its steps end before every branch is closed");
    const int64_t value = steps_[position_++];
    if (lowest <= value && value <= highest) return value;
    throw Refusal(std::string(what) + " must be an integer from " + std::to_string(lowest) +
                  " to " + std::to_string(highest) + ", not " + std::to_string(value));
  }
  int next_below(const char* what, int end) { return static_cast<int>(next(what, 0, end - 1)); }

  void close() {
    if (!shifts_.reaches(claim_)) throw Refusal("a branch of its search stays below its bound");
    is_done_ = waiting_.empty();
    if (is_done_) return;
    shifts_.state = std::move(waiting_.back());
    waiting_.pop_back();
  }

  void sweep() {
    for (int64_t left = next("a number of sweeps", 0, 1'000'000); left; --left) {
      poll_();
      shifts_.sweep();
    }
  }

  void split(bool is_lower_first) {
    const int i = next_below("a choice", shifts_.size());
    const int cut = next_below("a cut", shifts_.num_options(i) + 1);
    std::vector<int> first, second;
    for (int a : shifts_.state.live[i]) ((a < cut) == is_lower_first ? first : second).push_back(a);
    if (first.empty() || second.empty()) throw Refusal("one of its splits has an empty half");
    if (waiting_.size() * entries_per_state_ > kMaxWaitingEntries)
      throw std::overflow_error("its search is too deep for the limit on memory");
    waiting_.push_back(shifts_.state);
    waiting_.back().live[i] = second;
    shifts_.state.live[i] = first;
  }

  void drop() {
    const int i = next_below("a choice", shifts_.size());
    const int option = next_below("an option", shifts_.num_options(i));
    const int rival = next_below("an option", shifts_.num_options(i));
    std::vector<int>& live = shifts_.state.live[i];
    const bool is_rival_live = std::binary_search(live.begin(), live.end(), rival);
    if (option == rival || !is_rival_live || !shifts_.dominates(i, rival, option))
      throw Refusal("it drops an option that no live one dominates");
    live.erase(std::remove(live.begin(), live.end(), option), live.end());
  }

  Shifts shifts_;
  const int64_t claim_;
  const Ints steps_;
  const py::function poll_;
  size_t position_ = 0, entries_per_state_;
  std::vector<State> waiting_;
  bool is_done_ = false;
};

void replay(const std::vector<Array>& choices, const std::vector<std::tuple<int, int, Array>>& ties,
            int64_t claim, int64_t top, int64_t scale, const Array& steps, py::function poll) {
  Shifts shifts(top, scale);
  for (const Array& costs : choices) shifts.add_choice(to_ints(costs));
  for (const auto& [i, j, table] : ties) shifts.add_tie(i, j, to_ints(table));
  Replay(std::move(shifts), claim, to_ints(steps), poll).run();
}

}  // namespace
}  // namespace bmcp_check

PYBIND11_MODULE(_replay, module) { module.def("replay", &bmcp_check::replay); }
