#include "search/price_table.hpp"

#include <stdexcept>

namespace bmcp {

PriceTable::PriceTable(const Automaton& automaton, const std::vector<std::vector<int>>& vectors,
                       int scale, int max_states, const Stop& stop)
    : automaton_(automaton),
      prices_(automaton.vertices().size()),
      scale_(scale),
      max_states_(max_states) {
  // A walk followed by the longest wait is a cycle, so valid prices let no walk gain more.
  const auto& ceilings = automaton.ceilings();
  const int64_t max_gain = int64_t{scale} * *std::max_element(ceilings.begin(), ceilings.end());
  if (automaton.num_closed() == 0 || vectors.empty() || vectors.size() > kLanes || scale < 1 ||
      max_gain >= kMaxValue)
    throw std::invalid_argument("no table can be made from this");
  max_gain_ = static_cast<int>(max_gain);
  for (int lane = 0; lane < kLanes; ++lane)
    for (size_t v = 0; v < prices_.size(); ++v) {
      const int price = prices_[v].at[lane] = vectors[lane % vectors.size()].at(v);
      if (price < 0 || price > max_gain_) throw std::invalid_argument("price out of range");
    }
  settle_new_states(stop);
}

const Lanes& PriceTable::learn(const uint64_t* state, const Stop& stop) {
  if (full_) return potentials_[0];
  const size_t id = potentials_.size();
  full_ = true;  // and stays so if the work below is cut short
  if (!automaton_.extend(state, max_states_, stop)) return potentials_[0];
  settle_new_states(stop);
  full_ = false;
  return potentials_[id];
}

void PriceTable::settle_new_states(const Stop& stop) {
  const int begin = static_cast<int>(potentials_.size()), end = automaton_.num_closed();
  const int64_t num_moves = automaton_.first_move()[end] - automaton_.first_move()[begin];
  potentials_.resize(end);
  work_ += 20 * num_moves;
  for (int pass = 0; kernels_.relax(potentials_.data(), automaton_.first_move(), automaton_.moves(),
                                    begin, end, prices_.data(), scale_, max_gain_ + 1);
       ++pass) {
    work_ += num_moves;
    const bool stopped = num_moves > 1000 && stop.due();
    if (stopped || pass > end - begin) {
      potentials_.resize(begin);  // unsettled potentials are too low to prune with
      if (stopped) throw Stopped();
      throw std::invalid_argument("the prices let a cycle gain");
    }
  }
  if (begin == 0 && *std::max_element(potentials_[0].at, potentials_[0].at + kLanes) > max_gain_)
    throw std::invalid_argument("the prices let a cycle gain");
}

}  // namespace bmcp
