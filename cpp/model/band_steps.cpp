#include "model/band_steps.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

namespace bmcp {

BandSteps::BandSteps(const Network& network, const std::vector<int>& vertices, int width, int extra,
                     bool reversed)
    : size_(static_cast<int>(vertices.size())),
      vectors_((size_ + kPerVector - 1) / kPerVector),
      closed_(width + extra) {
  network.problem().require_vertices(vertices);
  if (size_ < 1 || size_ > kMaxSize || width < 0 || width > network.width() || extra < 0 ||
      closed_ >= INT16_MAX || (extra && width < 2))
    throw std::invalid_argument("unusable subset");
  const auto original = [&](int position) { return reversed ? width - 1 - position : position; };
  std::vector<Color> channels;
  Color step = INT32_MAX;
  for (int p = 0; p < width; ++p) {
    channels.push_back((reversed ? -1 : 1) * network.channel(original(p)));
    if (p > 0) step = std::min(step, channels[p] - channels[p - 1]);
  }
  for (int p = 0; p < extra; ++p) channels.push_back(channels.back() + step);

  fresh_.assign(static_cast<size_t>(closed_ + 1) * padded(), static_cast<int16_t>(closed_));
  for (int p = closed_ - 1; p >= 0; --p)
    for (int x = 0; x < size_; ++x) {
      const bool is_usable = p >= width || network.is_usable(vertices[x], original(p));
      fresh_[p * padded() + x] = is_usable ? static_cast<int16_t>(p) : fresh(p + 1)[x];
    }

  reach_.assign(static_cast<size_t>(size_) * closed_ * padded(), static_cast<int16_t>(closed_));
  for (int v = 0; v < size_; ++v)
    for (int x = 0; x < size_; ++x) {
      const int separation = network.problem().separation(vertices[v], vertices[x]);
      for (int p = 0, clear = 0; p < closed_; ++p) {
        while (clear < closed_ && channels[clear] < channels[p] + separation) ++clear;
        reach_[(static_cast<size_t>(v) * closed_ + p) * padded() + x] = fresh(clear)[x];
      }
    }
}

// Only moves that are kept are tried as dominators. That may keep a dominated move, which is safe.
int BandSteps::moves(const int16_t* state, uint8_t* vertices) const {
  int keys[kMaxSize];  // these sort by position, and then by vertex
  int num_open = 0, count = 0;
  for (int v = 0; v < size_; ++v)
    if (state[v] < closed_) keys[num_open++] = state[v] * kMaxSize + v;
  if (num_open == 0) return 0;
  // The earliest vertex dominates most others, which then need no sorting.
  const int first = *std::min_element(keys, keys + num_open) % kMaxSize;
  vertices[count++] = static_cast<uint8_t>(first);
  int* end = std::remove_if(keys, keys + num_open, [&](int key) {
    return key % kMaxSize == first || delays_nobody(first, key % kMaxSize, state);
  });
  std::sort(keys, end);
  for (const int* key = keys; key < end; ++key) {
    const int v = *key % kMaxSize;
    if (std::none_of(vertices + 1, vertices + count,
                     [&](int u) { return delays_nobody(u, v, state); }))
      vertices[count++] = static_cast<uint8_t>(v);
  }
  return count;
}

// Tells whether u can go before v and leave every other vertex where v alone would leave it.
bool BandSteps::delays_nobody(int u, int v, const int16_t* state) const {
  const int16_t *by_u = reach(u, state[u]), *by_v = reach(v, state[v]);
  if (by_u[v] > state[v]) return false;
  Positions lanes = {0, 1, 2, 3, 4, 5, 6, 7}, delayed{};
  for (int i = 0, n = padded(); i < n; i += kPerVector, lanes += kPerVector) {
    const Positions pushed = load(by_u + i);
    delayed |=
        (pushed > load(state + i)) & (pushed > load(by_v + i)) & (lanes != static_cast<int16_t>(u));
  }
  uint64_t halves[2];
  std::memcpy(halves, &delayed, sizeof halves);
  return !(halves[0] | halves[1]);
}

}  // namespace bmcp
