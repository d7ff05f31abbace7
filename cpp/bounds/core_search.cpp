#include "bounds/core_search.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace bmcp {
namespace {

constexpr Lanes kNoPrice{};

std::vector<int> demands_of(const Problem& problem, const std::vector<int>& core) {
  std::vector<int> demands;
  for (int v : core) demands.push_back(problem.demand(v));
  return demands;
}

}  // namespace

std::vector<CoreSearch::Field> CoreSearch::demand_fields(const std::vector<int>& demands,
                                                         int first_word) {
  std::vector<Field> fields;
  int word = first_word, used = 0;
  for (int demand : demands) {
    const int bits = 32 - __builtin_clz(static_cast<unsigned>(demand) | 1);
    if (used + bits > 64) {
      ++word;
      used = 0;
    }
    fields.push_back({word, used, (uint64_t{1} << bits) - 1});
    used += bits;
  }
  return fields;
}

CoreSearch::CoreSearch(const Problem& problem, const std::vector<int>& core,
                       const std::vector<std::shared_ptr<PriceTable>>& tables, Color target,
                       int beam, uint64_t seed)
    : cooldowns_(problem, core, problem.max_separation()),
      demands_(demands_of(problem, core)),
      fields_(demand_fields(demands_, cooldowns_.num_words())),
      size_(cooldowns_.size()),
      num_words_(fields_.back().word + 1),
      target_(target),
      search_(num_words_, beam, 1, seed),
      least_overshoot_(std::numeric_limits<Color>::max()),
      packed_(num_words_) {
  for (int demand : demands_) num_colors_ += demand;
  if (num_colors_ == 0 || target < 1) throw std::invalid_argument("nothing to search for");

  for (const auto& table : tables) add_pricing(table, core);
  for (int v = 0; v < size_; ++v)
    packed_[fields_[v].word] |= uint64_t(demands_[v]) << fields_[v].shift;
  search_.start(packed_.data(), 1, num_colors_);
}

void CoreSearch::add_pricing(const std::shared_ptr<PriceTable>& table,
                             const std::vector<int>& core) {
  if (!table) throw std::invalid_argument("missing table");
  const int num_members = table->automaton().cooldowns().size();
  Pricing pricing{table, table->indices_in(core), std::vector<int>(size_, -1), {}};
  for (int i = 0; i < num_members; ++i) pricing.members[pricing.indices[i]] = i;
  bool fits = target_ < PriceTable::kMaxValue / table->scale();
  for (const PriceTable::Block& block : table->blocks())
    for (int lane = 0; lane < kLanes; ++lane) {
      int64_t total = 0;
      for (int i = 0; i < num_members; ++i)
        total += int64_t{block.prices[i].at[lane]} * demands_[pricing.indices[i]];
      fits &= total < 2 * PriceTable::kMaxValue;
    }
  if (!fits) throw std::invalid_argument("the table's scale is too large for this target");
  pricing.tallies.resize(table->blocks().size());
  pricings_.push_back(std::move(pricing));
}

bool CoreSearch::advance(int64_t budget, const Stop& stop) {
  return search_.advance(budget, [&](int parent) { expand(parent, stop); });
}

void CoreSearch::expand(int parent, const Stop& stop) {
  if (++num_states_ % 64 == 0) stop.throw_if_due();
  const uint64_t* state = search_.state(parent);
  const Color now = search_.nodes()[parent].time;
  cooldowns_.unpack(state, cooldown_);
  alignas(64) int open_cooldown[Cooldowns::kMaxSize], merged_cooldown[Cooldowns::kMaxSize];
  std::copy_n(cooldown_, cooldowns_.padded(), open_cooldown);
  crowded_.clear();
  for (int v = 0; v < size_; ++v) {
    remaining_[v] = static_cast<int>(state[fields_[v].word] >> fields_[v].shift & fields_[v].mask);
    // A finished vertex's cooldown is forgotten, so that more states merge. To the tables it
    // looks rested, which keeps them near the states that they already know.
    if (!remaining_[v]) {
      open_cooldown[v] = kFinished;
      cooldown_[v] = 0;
    }
    // The next move and the wait after it each take at most the longest separation.
    const Color own_time = Color{remaining_[v] - 1} * cooldowns_.cosite(v);
    if (now + 2 * Color{cooldowns_.longest()} + own_time > target_ && remaining_[v])
      crowded_.push_back(v);
  }
  search_.add_work(50 + 20 * size_);

  for (uint64_t allowed = cooldowns_.moves(open_cooldown); allowed; allowed &= allowed - 1) {
    const int v = __builtin_ctzll(allowed);
    cooldowns_.place(v, cooldown_, child_cooldown_);
    cooldowns_.place(v, open_cooldown, merged_cooldown);
    if (remaining_[v] == 1) merged_cooldown[v] = kFinished;
    cooldowns_.pack(merged_cooldown, packed_.data());
    for (int word = fields_[0].word; word < num_words_; ++word) packed_[word] = state[word];
    packed_[fields_[v].word] -= uint64_t{1} << fields_[v].shift;
    search_.add_work(60);

    const Node child{now + cooldown_[v], {parent, v}};
    const Color delay = child.time - search_.earliest_time();
    search_.offer(packed_.data(), child, delay, cooldowns_.longest(),
                  [&](Ranking& ranking) { return survives(child, ranking, stop); });
  }
}

// Puts the child to each sound test, and shows the ranking how much room each one leaves. The
// ranking can reject a child only in a layer that has been cut already.
bool CoreSearch::survives(const Node& child, Ranking& ranking, const Stop& stop) {
  const Color finish = finish_of_own_colors(child);
  if (finish > target_) {
    least_overshoot_ = std::min(least_overshoot_, finish);
    return false;
  }
  ranking.add_room(target_ - finish);
  for (Pricing& pricing : pricings_) {
    const int id = locate_child(pricing, stop);
    for (size_t block = 0; block < pricing.tallies.size(); ++block) {
      Lanes slack;
      if (const Color bound = overshoot_by_prices(child, pricing, block, id, slack)) {
        least_overshoot_ = std::min(least_overshoot_, bound);
        return false;
      }
      ranking.add_slack(slack, pricing.table->scale());
      if (ranking.is_cut()) return false;
    }
  }
  return !ranking.is_cut();
}

// Returns a lower bound on the child's last color. It is sound because the remaining colors of one
// vertex are at least its co-site separation apart.
Color CoreSearch::finish_of_own_colors(const Node& child) const {
  Color finish = child.time;
  for (int v : crowded_)
    if (const int left = remaining_[v] - (v == child.step.vertex))
      finish = std::max(finish,
                        child.time + child_cooldown_[v] + Color{left - 1} * cooldowns_.cosite(v));
  return finish;
}

// Returns the number under which the table knows its share of the child's cooldowns.
int CoreSearch::locate_child(Pricing& pricing, const Stop& stop) {
  PriceTable& table = *pricing.table;
  uint64_t state[Cooldowns::kMaxSize / 2];
  table.automaton().cooldowns().project(child_cooldown_, pricing.indices.data(), state);
  const int64_t work_before = table.work();
  const int id = table.locate(state, stop);
  search_.add_work(60 + table.work() - work_before);
  return id;
}

// Returns a bound above the target that one of the block's vectors proves for the child, in
// integers, or else 0. `slack` receives the scaled time that each vector leaves to spare.
Color CoreSearch::overshoot_by_prices(const Node& child, Pricing& pricing, size_t index, int id,
                                      Lanes& slack) {
  const PriceTable& table = *pricing.table;
  const PriceTable::Block& block = table.blocks()[index];
  Tally& tally = pricing.tallies[index];
  if (std::exchange(tally.counted_at, num_states_) != num_states_)
    kernels_.total_price(block.prices.data(), pricing.indices.data(),
                         table.automaton().cooldowns().size(), remaining_, &tally.total);
  const int member = pricing.members[child.step.vertex], scale = table.scale();
  const int32_t budget = static_cast<int32_t>(target_ - child.time) * scale;
  const Lanes& price = member < 0 ? kNoPrice : block.prices[member];
  const uint32_t late = kernels_.slack(budget, &tally.total, &price, &block.potentials[id], &slack);
  search_.add_work(25);
  if (!late) return 0;
  // Blaming a vector that has pruned before keeps the certificate small.
  const uint32_t known_pruners = late & tally.pruners;
  const int lane = __builtin_ctz(known_pruners ? known_pruners : late);
  tally.pruners |= 1u << lane;
  return target_ + (scale - 1 - Color{slack.at[lane]}) / scale;
}

Coloring CoreSearch::coloring() const {
  if (!search_.has_succeeded()) return {};
  std::vector<int> next_slot{0}, cooldown(cooldowns_.padded());
  for (int demand : demands_) next_slot.push_back(next_slot.back() + demand);
  Coloring coloring(num_colors_);
  Color time = 1;
  // All states of the last layer are equal, so only state 0 is left.
  for (int v : search_.walk_to(0)) {
    time += cooldown[v];
    coloring[next_slot[v]++] = time;
    cooldowns_.place(v, cooldown.data(), cooldown.data());
  }
  return coloring;
}

std::vector<std::vector<int>> CoreSearch::pruning_vectors() const {
  std::vector<std::vector<int>> result;
  for (const Pricing& pricing : pricings_) {
    auto& vectors = result.emplace_back();
    for (size_t i = 0; i < kLanes * pricing.tallies.size(); ++i)
      if (pricing.tallies[i / kLanes].pruners >> i % kLanes & 1)
        vectors.push_back(static_cast<int>(i));
  }
  return result;
}

Color CoreSearch::lower_bound() const {
  if (!search_.was_exhaustive()) return 0;
  return search_.has_succeeded() ? search_.nodes()[0].time : least_overshoot_;
}

}  // namespace bmcp
