// Colorings as walks. Place the colors in increasing order, each as early as it can go; some
// optimal coloring has this form. What may follow then depends only on each vertex's cooldown:
// how long it must still wait.
#pragma once

#include <algorithm>
#include <vector>

namespace bmcp {

// The separations within a few vertices, co-site ones on the diagonal.
class Separations {
 public:
  Separations(int size, std::vector<int> matrix) : size_(size), matrix_(std::move(matrix)) {}

  int size() const { return size_; }
  const int* operator[](int v) const { return &matrix_[static_cast<size_t>(v) * size_]; }

  // The longest cooldown that v can have.
  int ceiling(int v) const { return *std::max_element((*this)[v], (*this)[v] + size_); }

  // The cooldowns once v is placed, which takes time cooldown[v].
  void place(int v, const int* cooldown, int* after) const {
    const int time = cooldown[v];
    const int* row = (*this)[v];
    for (int u = 0; u < size_; ++u) after[u] = std::max(cooldown[u] - time, row[u]);
  }

  // Whether another of the `open` vertices could go before v and delay none of them. Any walk that
  // starts with v is then matched by one that starts with that vertex: move its next color to the
  // front, or add one there. The first move gets earlier, or lower on a tie, so this ends.
  bool is_dominated(int v, const int* cooldown, const std::vector<int>& open) const {
    const int* row = (*this)[v];
    for (int u : open) {
      const int lead = cooldown[v] - cooldown[u];
      if (lead < row[u] || (lead == 0 && u >= v)) continue;
      const int* other = (*this)[u];
      const auto is_delayed = [&](int x) {
        return other[x] - lead > row[x] && other[x] > cooldown[x] - cooldown[u] && x != u;
      };
      if (std::none_of(open.begin(), open.end(), is_delayed)) return true;
    }
    return false;
  }

 private:
  int size_;
  std::vector<int> matrix_;
};

}  // namespace bmcp
