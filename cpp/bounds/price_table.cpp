#include "bounds/price_table.hpp"

#include <stdexcept>

namespace bmcp {

PriceTable::PriceTable(const Automaton& automaton, int scale, size_t max_bytes)
    : automaton_(automaton),
      scale_(scale),
      num_settled_(automaton.num_closed()),
      max_bytes_(max_bytes) {
  // A walk followed by the longest wait is a cycle, so valid prices let no walk gain more.
  const int64_t max_gain = int64_t{scale} * automaton.cooldowns().longest();
  if (num_settled_ == 0 || scale < 1 || max_gain >= kMaxValue)
    throw std::invalid_argument("no table can be made from this");
  max_gain_ = static_cast<int>(max_gain);
}

void PriceTable::add_block(const std::vector<std::vector<int>>& vectors, const Stop& stop) {
  if (vectors.empty() || vectors.size() > kLanes) throw std::invalid_argument("not a block");
  Block block{std::vector<Lanes>(automaton_.vertices().size()), {}};
  for (int lane = 0; lane < kLanes; ++lane)
    for (size_t v = 0; v < block.prices.size(); ++v) {
      const int price = block.prices[v].at[lane] = vectors[lane % vectors.size()].at(v);
      if (price < 0 || price > max_gain_) throw std::invalid_argument("price out of range");
    }
  settle(block, 0, num_settled_, stop);
  for (int gain : block.potentials[0].at)
    if (gain > max_gain_) throw std::invalid_argument("the prices let a cycle gain");
  blocks_.push_back(std::move(block));
}

std::vector<int> PriceTable::indices_in(const std::vector<int>& core) const {
  std::vector<int> indices = indices_of(automaton_.vertices(), core);
  indices.resize(automaton_.cooldowns().padded(), int{indices[0]});
  return indices;
}

// Adds a new state and returns its number. If there is no room, it returns 0, the start.
int PriceTable::learn(const uint64_t* state, const Stop& stop) {
  if (full_) return 0;
  full_ = true;                                    // and stays so if the work below is cut short
  constexpr size_t kAutomatonBytesPerState = 150;  // an estimate, with its moves and hash buckets
  const size_t bytes_per_state = kAutomatonBytesPerState + sizeof(Lanes) * blocks_.size();
  const int max_states = static_cast<int>(std::min<size_t>(max_bytes_ / bytes_per_state, 1 << 23));
  const int begin = num_settled_, moves_before = automaton_.num_moves();
  const bool extended = automaton_.extend(state, max_states, stop);
  work_ += int64_t{150} * (automaton_.num_moves() - moves_before);
  if (!extended) return 0;
  for (Block& block : blocks_) settle(block, begin, automaton_.num_closed(), stop);
  num_settled_ = automaton_.num_closed();
  full_ = false;
  return begin;
}

// Computes the potentials of the states [begin, end). Bellman-Ford needs at most one pass for each
// of them, unless a cycle gains.
void PriceTable::settle(Block& block, int begin, int end, const Stop& stop) {
  const WalkGraph& graph = automaton_.graph();
  const int64_t num_moves = graph.first_move[end] - graph.first_move[begin];
  block.potentials.resize(end);
  for (int pass = 0;
       kernels_.relax(block.potentials.data(), graph.first_move.data(), graph.moves.data(), begin,
                      end, block.prices.data(), scale_, max_gain_ + 1);
       ++pass) {
    work_ += 20 + 10 * num_moves;
    if (num_moves > 1000) stop.throw_if_due();
    if (pass > end - begin) throw std::invalid_argument("the prices let a cycle gain");
  }
}

}  // namespace bmcp
