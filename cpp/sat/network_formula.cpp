#include "sat/network_formula.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace bmcp {
namespace {

// A counter has about as many clauses as its literals times the most that it counts. This many
// take a second to load, and half a gigabyte in the solver.
constexpr int64_t kMaxCounterClauses = 4'000'000;

void require_small_counter(int size, int most) {
  if (int64_t{size} * most > kMaxCounterClauses) throw TooLarge();
}

}  // namespace

int NetworkFormula::Cell::index_from(Color channel) const {
  return static_cast<int>(std::lower_bound(channels.begin(), channels.end(), channel) -
                          channels.begin());
}

int NetworkFormula::Cell::x_at(Color channel) const {
  const int index = index_from(channel);
  return index < size() && channels[index] == channel ? x(index) : kFalse;
}

// An optional vertex that is unserved is beyond its last position.
int NetworkFormula::Cell::at_least(int index) const {
  return index == 0 ? kTrue : index < size() + is_optional ? first_rung + index - 1 : kFalse;
}

NetworkFormula::NetworkFormula(const Network& network, const std::vector<int>& vertices,
                               const std::vector<uint8_t>& loose, int width, Counted counted,
                               const std::vector<int>& classes, const Stop& stop)
    : network_(network), stop_(stop), classes_(classes) {
  const Problem& problem = network.problem();
  problem.require_vertices(vertices);
  if (loose.size() != vertices.size() || width < 0 || width > network.width() ||
      classes.size() != static_cast<size_t>(network.width()))
    throw std::invalid_argument("unusable subset");
  for (size_t i = 0; i < vertices.size(); ++i) {
    stop.throw_if_due();
    const int v = vertices[i];
    if (problem.demand(v) == 0) throw std::invalid_argument("a vertex needs no channel");
    Cell& cell = cells_.emplace_back();
    cell.vertex = v, cell.demand = problem.demand(v), cell.is_loose = loose[i];
    cell.is_optional = counted == Counted::kShortfall && !network.is_required(v);
    for (int p = 0; p < width; ++p)
      if (cell.is_loose ? network.is_current(v, p) : network.is_usable(v, p))
        cell.positions.push_back(p), cell.channels.push_back(network.channel(p));
    cell.first_x = allocate(cell.size());
  }
  for (Cell& cell : cells_) {
    stop.throw_if_due();
    add_demand(cell);
    if (counted == Counted::kChanges) add_surplus(cell);
  }
  for (Cell& cell : cells_) {
    stop.throw_if_due();
    for (const auto [v, separation] : problem.neighbors(cell.vertex)) {
      Cell* other = v > cell.vertex ? cell_of(v) : nullptr;
      if (!other) continue;
      stop.throw_if_due();
      Cell *shorter = &cell, *longer = other;
      if (longer->size() < shorter->size()) std::swap(shorter, longer);
      add_separation(*shorter, *longer, separation);
      // Between ladders, the other direction lets the bounds of either end rule out channels.
      if (cell.first_rung && other->first_rung && separation > 1)
        add_separation(*longer, *shorter, separation);
    }
  }
  for (const Cell& cell : cells_) {
    stop.throw_if_due();
    for (const auto [v, distance] : network.duplex(cell.vertex))
      if (const Cell* other = cell_of(v); other && !other->is_loose && !cell.is_loose)
        add_duplex(cell, *other, distance);
    add_conflicts(cell);
  }
  if (counted == Counted::kChannels) add_channel_uses(width);
}

NetworkFormula::Cell* NetworkFormula::cell_of(int vertex) {
  const auto found = std::partition_point(cells_.begin(), cells_.end(),
                                          [&](const Cell& cell) { return cell.vertex < vertex; });
  return found != cells_.end() && found->vertex == vertex ? &*found : nullptr;
}

int NetworkFormula::allocate(int count) {
  if (count > (1 << 30) - num_variables_) throw std::bad_alloc();
  num_variables_ += count;
  return num_variables_ - count + 1;
}

void NetworkFormula::add(std::initializer_list<int> literals) {
  if (std::find(literals.begin(), literals.end(), kTrue) != literals.end()) return;
  for (int literal : literals)
    if (literal != kFalse) clauses_.push_back(literal);
  clauses_.push_back(0);
}

void NetworkFormula::add_demand(Cell& cell) {
  if (cell.demand == 1 && !cell.is_loose && cell.size() > 0) return add_ladder(cell);
  const int cosite = network_.problem().cosite(cell.vertex);
  std::vector<int> uses;
  for (int i = 0; i < cell.size(); ++i) {
    exclude(cell.x(i), cell, i + 1, cell.index_from(cell.channels[i] + cosite));
    uses.push_back(cell.x(i));
  }
  if (cell.is_loose) return;
  std::vector<int> served = count(uses, 0, cell.size(), cell.demand, &cell);
  served.resize(cell.demand, kFalse);
  if (cell.is_optional)
    soft_chains_.push_back(served);
  else
    add({served.back()});
}

void NetworkFormula::add_ladder(Cell& cell) {
  cell.first_rung = allocate(cell.size() - 1 + cell.is_optional);
  for (int i = 0; i < cell.size(); ++i) {
    const int here = cell.at_least(i), above = cell.at_least(i + 1);
    add({-above, here});
    add({-cell.x(i), here});
    add({-cell.x(i), -above});
    add({-here, above, cell.x(i)});
  }
  if (cell.is_optional) soft_chains_.push_back({-cell.at_least(cell.size())});
}

// Each current channel is soft, and a vertex cannot keep more of them than its demand.
void NetworkFormula::add_surplus(const Cell& cell) {
  std::vector<int> given_up;
  for (int i = 0; i < cell.size(); ++i)
    if (network_.is_current(cell.vertex, cell.positions[i])) {
      soft_chains_.push_back({cell.x(i)});
      given_up.push_back(-cell.x(i));
    }
  const int size = static_cast<int>(given_up.size()), surplus = size - cell.demand;
  if (surplus > 0) add({count(given_up, 0, size, surplus, nullptr).back()});
}

void NetworkFormula::add_separation(const Cell& cell, Cell& other, int separation) {
  for (int i = 0; i < cell.size(); ++i)
    exclude(cell.x(i), other, other.index_from(cell.channels[i] - separation + 1),
            other.index_from(cell.channels[i] + separation));
}

void NetworkFormula::add_duplex(const Cell& cell, const Cell& other, int distance) {
  for (int i = 0; i < cell.size(); ++i) {
    const Color channel = cell.channels[i];
    add({-cell.x(i), other.x_at(channel - distance),
         distance ? other.x_at(channel + distance) : kFalse});
  }
}

// Each conflict once, from its lower end, unless a separation says as much.
void NetworkFormula::add_conflicts(const Cell& cell) {
  for (int i = 0; i < cell.size(); ++i)
    for (const auto [v, position] : network_.conflicts(cell.vertex, cell.positions[i])) {
      const Color channel = network_.channel(position);
      const Cell* other =
          std::pair(v, channel) > std::pair(cell.vertex, cell.channels[i]) ? cell_of(v) : nullptr;
      if (other &&
          std::abs(channel - cell.channels[i]) >= network_.problem().separation(cell.vertex, v))
        add({-cell.x(i), -other->x_at(channel)});
    }
}

void NetworkFormula::add_channel_uses(int width) {
  is_used_.resize(width);
  std::vector<std::vector<int>> users(width);
  for (const Cell& cell : cells_)
    for (int i = 0; i < cell.size(); ++i)
      if (const int own = classes_[cell.positions[i]]; own >= 0) users.at(own).push_back(cell.x(i));
  for (int p = 0; p < width; ++p) {
    if (users[p].empty()) continue;
    const int is_used = is_used_[p] = allocate(1);
    for (int x : users[p]) add({-x, is_used});
    soft_chains_.push_back({-is_used});
  }
}

// If the literal is true, the cell has none of its channels begin..end-1.
void NetworkFormula::exclude(int literal, Cell& cell, int begin, int end) {
  if (end <= begin) return;
  if (cell.first_rung && end - begin > 1)
    return add({-literal, -cell.at_least(begin), cell.at_least(end)});
  const int level = 31 - __builtin_clz(end - begin), last = end - (1 << level);
  add({-literal, -block(cell, level, begin)});
  if (last > begin) add({-literal, -block(cell, level, last)});
}

int NetworkFormula::block(Cell& cell, int level, int index) {
  if (level == 0) return cell.x(index);
  if (cell.blocks.size() < static_cast<size_t>(level))
    cell.blocks.resize(level, std::vector<int>(cell.size()));
  if (!cell.blocks[level - 1][index]) {
    const int lower = block(cell, level - 1, index);
    const int upper = block(cell, level - 1, index + (1 << (level - 1)));
    const int both = cell.blocks[level - 1][index] = allocate(1);
    add({-lower, both});
    add({-upper, both});
  }
  return cell.blocks[level - 1][index];
}

// Literals that imply "at least 1, 2, ... `most` of literals begin..end-1". If those are the
// channels of a `spaced` cell, its co-site separation limits how many can be true.
std::vector<int> NetworkFormula::count(const std::vector<int>& literals, int begin, int end,
                                       int most, const Cell* spaced) {
  if (end - begin <= 1) return {literals.begin() + begin, literals.begin() + end};
  const int middle = (begin + end) / 2;
  const std::vector<int> left = count(literals, begin, middle, most, spaced);
  const std::vector<int> right = count(literals, middle, end, most, spaced);
  const int left_size = static_cast<int>(left.size()), right_size = static_cast<int>(right.size());
  Color size = std::min(most, left_size + right_size);
  if (spaced) {
    const Color extent = spaced->channels[end - 1] - spaced->channels[begin];
    size = std::min(size, extent / network_.problem().cosite(spaced->vertex) + 1);
  }
  std::vector<int> sums;
  for (int k = 1; k <= size; ++k) {
    if (k % 64 == 0) stop_.throw_if_due();
    sums.push_back(allocate(1));
    // With at most i on the left, at least k - i are on the right.
    for (int i = std::max(0, k - 1 - right_size); i <= std::min(k - 1, left_size); ++i)
      add({-sums.back(), i < left_size ? left[i] : kFalse,
           k - i <= right_size ? right[k - i - 1] : kFalse});
  }
  return sums;
}

std::vector<int> NetworkFormula::relax(const std::vector<int>& core) {
  for (int literal : core)
    if (literal == 0 || std::abs(int64_t{literal}) > num_variables_)
      throw std::invalid_argument("literal out of range");
  const int size = static_cast<int>(core.size());
  require_small_counter(size, size);
  return size > 1 ? count(core, 0, size, size - 1, nullptr) : std::vector<int>();
}

int NetworkFormula::at_least(const std::vector<int>& literals, int least) {
  const int size = static_cast<int>(literals.size());
  if (least < 1 || least > size) throw std::invalid_argument("count out of range");
  require_small_counter(size, least);
  return count(literals, 0, size, least, nullptr).back();
}

void NetworkFormula::require_order(int first, int second) {
  const Cell *lower = cell_of(first), *higher = cell_of(second);
  if (!lower || !higher || !lower->first_rung || !higher->first_rung ||
      lower->positions != higher->positions)
    throw std::invalid_argument("these vertices cannot be ordered");
  for (int i = 1; i < lower->size(); ++i) add({-lower->at_least(i), higher->at_least(i)});
}

void NetworkFormula::require_cover(const std::vector<int>& vertices) {
  std::vector<std::vector<int>> users(is_used_.size());
  for (int v : vertices) {
    const Cell* cell = cell_of(v);
    if (!cell) throw std::invalid_argument("a vertex is not in the formula");
    for (int i = 0; i < cell->size(); ++i)
      users.at(classes_[cell->positions[i]]).push_back(cell->x(i));
  }
  for (size_t p = 0; p < users.size(); ++p) {
    if (!is_used_[p]) continue;
    clauses_.push_back(-is_used_[p]);
    clauses_.insert(clauses_.end(), users[p].begin(), users[p].end());
    clauses_.push_back(0);
  }
}

Plan NetworkFormula::decode(const uint8_t* values) const {
  Plan plan;
  for (const Cell& cell : cells_) {
    std::vector<int> own;  // more than the demand may be true
    for (int i = 0; i < cell.size(); ++i)
      if (values[cell.x(i)]) own.push_back(cell.positions[i]);
    std::stable_partition(own.begin(), own.end(),
                          [&](int p) { return network_.is_current(cell.vertex, p); });
    own.resize(cell.demand, kUnserved);
    std::sort(own.begin(), own.end(), [](unsigned a, unsigned b) { return a < b; });
    plan.insert(plan.end(), own.begin(), own.end());
  }
  return plan;
}

std::vector<std::pair<int, std::vector<int>>> NetworkFormula::legend() const {
  std::vector<std::pair<int, std::vector<int>>> result;
  for (const Cell& cell : cells_) result.emplace_back(cell.first_x, cell.positions);
  return result;
}

}  // namespace bmcp
