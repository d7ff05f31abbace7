// The clauses of some vertices on a list of channels: x(v, p) says that v uses position p.
//
// Sound because each plan of these vertices satisfies them, with every further variable true
// exactly if what it stands for holds. Those are a ladder "the position is at least this" for a
// vertex of demand 1, blocks "some channel in these 2^k" for the others, and counters "at least j
// of these". A loose vertex has only its current channels and no demand, which is a relaxation.
//
// LRAT certificates refer to these variables and clauses by number. Their order is therefore part
// of the certificate format (docs/proofs.md) and must not change.
#pragma once

#include <vector>

#include "model/network.hpp"
#include "sat/sink.hpp"

namespace bmcp {

// Thrown instead of building a counter that no solver could use.
struct TooLarge : std::exception {
  const char* what() const noexcept override { return "the counter is too large"; }
};

// What the soft literals of a formula count.
enum class Counted { kNothing, kShortfall, kChanges, kChannels };

class NetworkFormula {
 public:
  // `vertices` increase, and `loose` has a flag for each. Only the first `width` positions count.
  // Where channels are counted, `classes` has for each position the lowest one that is used
  // whenever it is, or -1 if it costs nothing. Keeps references to the network and the stop.
  NetworkFormula(const Network& network, const std::vector<int>& vertices,
                 const std::vector<uint8_t>& loose, int width, Counted counted,
                 const std::vector<int>& classes, const Stop& stop);

  int num_variables() const { return num_variables_; }

  // The clauses that have not been taken yet, each followed by 0.
  std::vector<int> take_clauses() { return std::move(clauses_); }

  // The objective counts those of these literals that are false. They come in chains, in which
  // each implies those before it.
  const std::vector<std::vector<int>>& soft_chains() const { return soft_chains_; }

  // For literals that cannot all be true: a chain "at least 1, 2, ... of them", one shorter than
  // their number. One more of them is false than of the chain.
  std::vector<int> relax(const std::vector<int>& core);

  // A literal that implies that at least `least` of these are true.
  int at_least(const std::vector<int>& literals, int least);

  // The next two rule out some plans. The caller must know that a wanted one is left.

  // The first vertex is on no higher channel than the second. Both have ladders on the same list.
  void require_order(int first, int second);

  // Each class of channels that is used at all is used by one of these vertices.
  void require_cover(const std::vector<int>& vertices);

  // A position for each slot of the vertices, from the truth value of each variable.
  Plan decode(const uint8_t* values) const;

  // For each vertex, its first x variable and its positions.
  std::vector<std::pair<int, std::vector<int>>> legend() const;

 private:
  struct Cell {
    int vertex, demand;
    bool is_loose, is_optional;
    std::vector<int> positions;
    std::vector<Color> channels;
    int first_x = 0, first_rung = 0;
    std::vector<std::vector<int>> blocks;  // by level from 1 and by index; 0 until it is needed

    int size() const { return static_cast<int>(positions.size()); }
    int x(int index) const { return first_x + index; }
    int index_from(Color channel) const;
    int x_at(Color channel) const;
    int at_least(int index) const;
  };

  int allocate(int count);
  void add(std::initializer_list<int> literals);
  void add_demand(Cell& cell);
  void add_ladder(Cell& cell);
  void add_surplus(const Cell& cell);
  void add_separation(const Cell& cell, Cell& other, int separation);
  void add_duplex(const Cell& cell, const Cell& other, int distance);
  void add_conflicts(const Cell& cell);
  void add_channel_uses(int width);
  void exclude(int literal, Cell& cell, int begin, int end);
  int block(Cell& cell, int level, int index);
  std::vector<int> count(const std::vector<int>& literals, int begin, int end, int most,
                         const Cell* spaced);
  Cell* cell_of(int vertex);

  const Network& network_;
  const Stop& stop_;
  std::vector<Cell> cells_;
  const std::vector<int> classes_;
  std::vector<int> is_used_;  // the variable of each class, or 0
  std::vector<int> clauses_;
  std::vector<std::vector<int>> soft_chains_;
  int num_variables_ = 0;
};

}  // namespace bmcp
