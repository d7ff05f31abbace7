#include "search/core_search.hpp"

#include <limits>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr float kNoLimit = std::numeric_limits<float>::infinity();
constexpr Lanes kNoPrice{};

Separations separations_of(const Problem& problem, const std::vector<int>& core) {
  problem.require_vertices(core);
  return {static_cast<int>(core.size()), problem.matrix(core)};
}

Packing packing_of(const Problem& problem, const std::vector<int>& core,
                   const Separations& separations) {
  std::vector<int> largest;
  for (int v = 0; v < separations.size(); ++v) largest.push_back(separations.ceiling(v));
  for (int v : core) largest.push_back(problem.demand(v));
  return Packing(largest);
}

}  // namespace

CoreSearch::CoreSearch(const Problem& problem, const std::vector<int>& core,
                       const std::vector<std::shared_ptr<PriceTable>>& tables, Color target,
                       int width, uint64_t seed)
    : size_(static_cast<int>(core.size())),
      separations_(separations_of(problem, core)),
      packing_(packing_of(problem, core, separations_)),
      target_(target),
      width_(std::max(width, 1)),
      seed_(mix(seed)),
      current_{StateSet(packing_.num_words()), {}},
      next_(current_),
      spare_(current_),
      max_pressure_(kNoLimit),
      least_overshoot_(std::numeric_limits<Color>::max()),
      parent_(2 * size_),
      child_(2 * size_),
      packed_(packing_.num_words()) {
  int ceiling = 1;
  for (int v = 0; v < size_; ++v) {
    demands_.push_back(problem.demand(core[v]));
    num_colors_ += demands_[v];
    ceiling = std::max(ceiling, separations_.ceiling(v));
  }
  if (num_colors_ == 0 || target < 1) throw std::invalid_argument("nothing to search for");
  softness_ = 0.3 * ceiling;

  for (const auto& table : tables) {
    if (!table) throw std::invalid_argument("missing table");
    const Automaton& automaton = table->automaton();
    Pricing pricing{};
    pricing.table = table;
    pricing.local.assign(size_, -1);
    pricing.state.resize(automaton.packing().num_words());
    for (int v : automaton.vertices()) {
      const auto found = std::lower_bound(core.begin(), core.end(), v);
      if (found == core.end() || *found != v) throw std::invalid_argument("table outside the core");
      pricing.local[found - core.begin()] = static_cast<int>(pricing.positions.size());
      pricing.positions.push_back(static_cast<int>(found - core.begin()));
    }
    bool fits = target < PriceTable::kMaxValue / table->scale();
    for (int lane = 0; lane < kLanes; ++lane) {
      int64_t total = 0;
      for (size_t i = 0; i < pricing.positions.size(); ++i)
        total += int64_t{table->prices()[i].at[lane]} * demands_[pricing.positions[i]];
      fits &= total < 2 * PriceTable::kMaxValue;
    }
    if (!fits) throw std::invalid_argument("the table's scale is too large for this target");
    pricings_.push_back(std::move(pricing));
  }

  packing_.pack([&](int field) { return field < size_ ? 0 : demands_[field - size_]; },
                packed_.data());
  current_.states.insert(packed_.data(), current_.states.hash(packed_.data()));
  current_.nodes.push_back({1, {}, 0});
}

bool CoreSearch::advance(int64_t budget, const Stop& stop) {
  const int64_t limit = work_ + budget;
  try {
    while (!ended_ && work_ < limit) {
      if (++num_states_ % 64 == 0) stop.throw_if_due();
      expand(static_cast<int>(num_expanded_), stop);
      if (++num_expanded_ < current_.nodes.size()) continue;

      if (next_.nodes.size() > width_) cut_next_layer();
      std::swap(current_, next_);
      next_.states.clear();
      next_.nodes.clear();
      num_expanded_ = 0;
      max_pressure_ = kNoLimit;
      auto& steps = trail_.emplace_back();
      steps.reserve(current_.nodes.size());
      for (const Node& node : current_.nodes) steps.push_back(node.step);
      ended_ = current_.nodes.empty() || depth() == num_colors_;
    }
  } catch (...) {
    cut_ = true;  // a half-expanded state may have lost children
    throw;
  }
  return ended_;
}

void CoreSearch::expand(int parent, const Stop& stop) {
  packing_.unpack(current_.states[parent], parent_.data());
  const int *cooldown = parent_.data(), *remaining = cooldown + size_;
  open_.clear();
  for (int v = 0; v < size_; ++v)
    if (remaining[v]) open_.push_back(v);
  for (Pricing& pricing : pricings_)
    kernels_.total_price(pricing.table->prices(), pricing.positions.data(),
                         static_cast<int>(pricing.positions.size()), remaining, &pricing.total);
  work_ += 30 * size_ + 20 * pricings_.size();

  for (int v : open_) {
    if (separations_.is_dominated(v, cooldown, open_)) continue;
    separations_.place(v, cooldown, child_.data());
    std::copy(remaining, remaining + size_, child_.begin() + size_);
    --child_[size_ + v];
    // A finished vertex's cooldown no longer matters; forgetting it lets more states merge.
    for (int u = 0; u < size_; ++u) child_[u] = child_[size_ + u] ? child_[u] : 0;
    packing_.pack([&](int field) { return child_[field]; }, packed_.data());
    work_ += 40 + 6 * size_;

    Node child{current_.nodes[parent].time + cooldown[v], {parent, v}, 0};
    const uint64_t hash = next_.states.hash(packed_.data());
    const int twin = next_.states.find(packed_.data(), hash);
    if (twin != StateSet::kAbsent && next_.nodes[twin].time <= child.time) continue;
    if (!weigh(child, stop)) continue;
    child.pressure *= 1 + 0.01 * (mix(hash + seed_) >> 54) / 1024;
    if (child.pressure > max_pressure_) continue;
    if (twin != StateSet::kAbsent) {
      next_.nodes[twin] = child;
    } else {
      next_.states.insert(packed_.data(), hash);
      next_.nodes.push_back(child);
      if (next_.nodes.size() >= 2 * width_) cut_next_layer();
    }
  }
}

// Sets the pressure of the state in child_. False if it cannot finish, or is sure to be cut.
bool CoreSearch::weigh(Node& child, const Stop& stop) {
  const int *cooldown = child_.data(), *remaining = cooldown + size_;
  const auto overshoots = [&](Color bound) {
    least_overshoot_ = std::min(least_overshoot_, bound);
    return false;
  };
  Color finish = child.time;
  for (int v : open_)
    if (remaining[v])
      finish =
          std::max(finish, child.time + cooldown[v] + Color{remaining[v] - 1} * separations_[v][v]);
  if (finish > target_) return overshoots(finish);
  const float room = static_cast<float>(target_ - finish) + softness_;
  child.pressure = 1 / (room * room);

  // All lookups are prepared first, so that their cache misses overlap.
  for (Pricing& pricing : pricings_) {
    const Automaton& automaton = pricing.table->automaton();
    const int *positions = pricing.positions.data(), *ceilings = automaton.ceilings().data();
    // Time is counted from when the subset's first vertex is ready.
    int shift = std::numeric_limits<int>::max();
    for (int v : pricing.positions) shift = remaining[v] ? std::min(shift, cooldown[v]) : shift;
    pricing.shift = shift;
    if (shift == std::numeric_limits<int>::max()) continue;
    // A finished vertex is never placed again, so it may as well wait the longest.
    automaton.packing().pack(
        [&](int i) {
          const int v = positions[i];
          return remaining[v] ? std::min(cooldown[v] - shift, ceilings[i]) : ceilings[i];
        },
        pricing.state.data());
    pricing.hash = automaton.states().hash(pricing.state.data());
    automaton.states().prefetch(pricing.hash);
    work_ += 3 * pricing.positions.size();
  }
  for (Pricing& pricing : pricings_) {
    if (pricing.shift == std::numeric_limits<int>::max()) continue;
    PriceTable& table = *pricing.table;
    const int64_t work_before = table.work();
    const Lanes& potential = table.potential(pricing.state.data(), pricing.hash, stop);
    work_ += 50 + 4 * (table.work() - work_before);
    const int placed = pricing.local[child.step.vertex], scale = table.scale();
    const int32_t slack =
        kernels_.weigh_slack(static_cast<int32_t>(target_ - child.time - pricing.shift) * scale,
                             &pricing.total, placed < 0 ? &kNoPrice : table.prices() + placed,
                             &potential, 1.0f / scale, softness_, &child.pressure);
    if (slack < 0) return overshoots(target_ + (scale - 1 - Color{slack}) / scale);
    if (child.pressure > max_pressure_) return false;
  }
  return true;
}

void CoreSearch::cut_next_layer() {
  cut_ = true;
  std::vector<float> pressures;
  for (const Node& node : next_.nodes) pressures.push_back(node.pressure);
  std::nth_element(pressures.begin(), pressures.begin() + width_ - 1, pressures.end());
  max_pressure_ = pressures[width_ - 1];
  spare_.states.clear();
  spare_.nodes.clear();
  for (int id = 0; id < next_.states.size() && spare_.nodes.size() < width_; ++id) {
    if (next_.nodes[id].pressure > max_pressure_) continue;
    spare_.states.insert(next_.states[id], spare_.states.hash(next_.states[id]));
    spare_.nodes.push_back(next_.nodes[id]);
  }
  std::swap(next_, spare_);
  work_ += 60 * width_;
}

Coloring CoreSearch::coloring() const {
  if (!ended_ || current_.nodes.empty()) return {};
  // All states of the last layer are equal, so one is left.
  std::vector<int> order(num_colors_);
  for (int layer = num_colors_ - 1, id = 0; layer >= 0; id = trail_[layer--][id].parent)
    order[layer] = trail_[layer][id].vertex;

  std::vector<int> next_slot{0}, cooldown(size_);
  for (int demand : demands_) next_slot.push_back(next_slot.back() + demand);
  Coloring coloring(num_colors_);
  Color time = 1;
  for (int v : order) {
    coloring[next_slot[v]++] = time += cooldown[v];
    separations_.place(v, cooldown.data(), cooldown.data());
  }
  return coloring;
}

Color CoreSearch::lower_bound() const {
  if (!ended_ || cut_) return 0;
  return current_.nodes.empty() ? least_overshoot_ : current_.nodes[0].time;
}

}  // namespace bmcp
