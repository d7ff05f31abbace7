#include "heuristics/ruler_windows.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <stdexcept>

namespace bmcp {
namespace {

// A pair leaves less choice than a triple of which mark to drop, so its marks get more blame.
constexpr int kBlameForTriple = 16, kBlameForPair = 24;
// The greedy choice often drops one mark too many, so a near miss is tried again with noise.
constexpr int kNoisyTries = 8, kNoise = 24;

// Most multipliers only turn or mirror a ruler that an earlier one gave, and so have its gaps.
std::vector<int> sorted_gaps(const std::vector<int>& marks, int count) {
  std::vector<int> gaps;
  for (int at = 0; at < count; ++at) gaps.push_back(marks[at + 1] - marks[at]);
  std::sort(gaps.begin(), gaps.end());
  return gaps;
}

}  // namespace

RulerWindows::RulerWindows(std::vector<uint8_t> is_usable, int gap, int spacing, int count,
                           uint64_t seed)
    : is_usable_(std::move(is_usable)),
      gap_(gap),
      spacing_(spacing),
      count_(std::max(count, 1)),
      random_(seed) {}

void RulerWindows::cut(const std::vector<int>& marks, int modulus, const Stop& stop) {
  if (modulus < 2) throw std::invalid_argument("unusable ruler");
  const int size = static_cast<int>(marks.size());
  const int length = std::min(static_cast<int>(is_usable_.size()), modulus);
  std::set<std::vector<int>> seen;
  // The multipliers above half of the modulus give mirror images.
  for (int64_t factor = 1; 2 * factor <= modulus && !stop.due(); ++factor) {
    if (std::gcd(factor, int64_t{modulus}) != 1) continue;
    marks_.clear();
    for (int mark : marks) marks_.push_back(static_cast<int>(mark * factor % modulus));
    std::sort(marks_.begin(), marks_.end());
    for (int at = 0; at < size; ++at) marks_.push_back(marks_[at] + modulus);
    work_ += 20 * size;
    if (!seen.insert(sorted_gaps(marks_, size)).second) continue;
    list_faults(length);
    for (int first = 0; first < size; ++first) try_window(first, length);
  }
}

void RulerWindows::list_faults(int length) {
  faults_.clear();
  const int size = static_cast<int>(marks_.size());
  for (int a = 0; a < size; ++a)
    for (int b = a + 1, c = b; b < size && marks_[b] - marks_[a] < length; ++b) {
      if (marks_[b] - marks_[a] < gap_) faults_.push_back({a, b, b});
      const int product = 2 * marks_[b] - marks_[a];
      while (c < size && (c <= b || marks_[c] <= product - spacing_)) ++c;
      for (int hit = c; hit < size && marks_[hit] < product + spacing_; ++hit)
        if (marks_[hit] - marks_[a] < length) faults_.push_back({a, b, hit});
    }
  work_ += size * size;
}

void RulerWindows::try_window(int first, int length) {
  const int size = static_cast<int>(marks_.size()), lot = random_.below(INT32_MAX);
  const Rank last = best_.size() < count_ ? Rank{1, 0} : best_.rbegin()->first;
  const int fewest = last.first + (lot < last.second);
  Flags in_window(size);
  int spare = -fewest;
  for (int at = first; at < size && marks_[at] - marks_[first] < length; ++at)
    spare += in_window[at] = is_usable_[marks_[at] - marks_[first]];
  work_ += 30 + size;
  if (spare < 0) return;

  in_window_.clear();
  for (const Fault& own : faults_)
    if (in_window[own[0]] && in_window[own[1]] && in_window[own[2]]) in_window_.push_back(own);
  Flags is_kept = in_window;
  int left = drop_marks(is_kept, spare + 1, false) - 1;
  for (int tries = left >= -1 ? kNoisyTries : 0; tries; --tries) {
    Flags other = in_window;
    if (const int more = drop_marks(other, spare - left - 1, true); more >= 0) {
      is_kept = other;
      left += more + 1;
    }
  }
  if (left < 0) return;

  std::vector<int> window;
  for (int at = first; at < size; ++at)
    if (is_kept[at]) window.push_back(marks_[at] - marks_[first]);
  const auto is_same = [&](const auto& entry) { return entry.second == window; };
  if (std::none_of(best_.begin(), best_.end(), is_same)) best_[{fewest + left, lot}] = window;
  if (best_.size() > count_) best_.erase(std::prev(best_.end()));
}

int RulerWindows::drop_marks(Flags& is_kept, int spare, bool is_noisy) {
  open_ = in_window_;
  for (; spare >= 0 && !open_.empty(); --spare) {
    blame_.assign(marks_.size(), 0);
    for (const auto& [a, b, c] : open_) {
      const int blame = b == c ? kBlameForPair : kBlameForTriple;
      blame_[a] += blame;
      blame_[b] += blame;
      blame_[c] += b == c ? 0 : blame;
    }
    if (is_noisy)
      for (int& blame : blame_) blame += blame ? random_.below(kNoise) : 0;
    const auto worst = std::max_element(blame_.begin(), blame_.end()) - blame_.begin();
    is_kept[worst] = false;
    work_ += static_cast<int64_t>(marks_.size() * (1 + is_noisy) + 4 * open_.size());
    const auto has_it = [&](const Fault& own) { return std::count(own.begin(), own.end(), worst); };
    open_.erase(std::remove_if(open_.begin(), open_.end(), has_it), open_.end());
  }
  return spare;
}

std::vector<std::vector<int>> RulerWindows::best() const {
  std::vector<std::vector<int>> windows;
  for (const auto& [rank, window] : best_) windows.push_back(window);
  return windows;
}

}  // namespace bmcp
