// An Encoding states in clauses that a problem has a coloring within a span. This is what the four
// encodings have in common, and the file of each says why it is sound.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "model/problem.hpp"
#include "sat/sink.hpp"

namespace bmcp {

// A block is a run of consecutive variables, one for each color from `lowest` to `highest`.
struct Block {
  int vertex;
  int index;  // which color of the vertex, from 0; always 0 in the flat encoding
  Color lowest, highest;
  int first_variable;

  int at(Color color) const { return first_variable + static_cast<int>(color - lowest); }
  int at_or_false(Color color) const {
    return lowest <= color && color <= highest ? at(color) : kFalse;
  }
  // In a block of order variables, this literal says that the slot's color is at least `color`.
  int at_least(Color color) const { return color < lowest ? kTrue : at_or_false(color); }
};

// An assignment gives the truth value of a variable.
using Assignment = std::function<bool(int)>;

class Encoding {
 public:
  Encoding(const Problem& problem, Color span);
  virtual ~Encoding() = default;

  Color span() const { return span_; }
  int num_variables() const { return num_variables_; }

  // A coloring is read from these variables.
  const std::vector<Block>& blocks() const { return blocks_; }

  // A span too small for the colors of one vertex gives the empty clause alone.
  void emit(ClauseSink& sink) const;

  // Adds clauses that make `literal` true if any vertex uses `color`. kFalse forbids the color.
  virtual void imply_on_use(Color color, int literal, ClauseSink& sink) const;

  // Forbids the colors in (span, previous].
  virtual void narrow(Color span, Color previous, ClauseSink& sink) const;

  virtual Coloring decode(const Assignment& value) const;

 protected:
  virtual void emit_constraints(ClauseSink& sink) const = 0;

  // Returns the first of `count` new variables.
  int allocate(int64_t count);
  Block allocate_block(int vertex, int index, Color lowest, Color highest);

  // Returns a block for each slot, over its local domain: the colors that leave room for the
  // vertex's other slots.
  std::vector<Block> allocate_local_domains();

  const Problem& problem_;
  const Color span_;
  const bool has_room_;
  std::vector<Block> blocks_;

 private:
  int num_variables_ = 0;
};

// Returns the number of colors in each local domain of v, which is 0 or less if v does not fit.
inline Color domain_size(const Problem& problem, int v, Color span) {
  return span - Color{problem.demand(v) - 1} * problem.cosite(v);
}

bool every_vertex_fits(const Problem& problem, Color span);

// The encodings keep a reference to the problem.
std::unique_ptr<Encoding> make_flat_encoding(const Problem& problem, Color span);
std::unique_ptr<Encoding> make_slot_encoding(const Problem& problem, Color span);
std::unique_ptr<Encoding> make_order_encoding(const Problem& problem, Color span);
std::unique_ptr<Encoding> make_window_encoding(const Problem& problem, Color span);
std::unique_ptr<Encoding> make_encoding(const std::string& name, const Problem& problem,
                                        Color span);

struct EncodingSize {
  double variables = 0, clauses = 0;
};

// The estimate is quick however large the encoding would be.
EncodingSize estimate_size(const std::string& name, const Problem& problem, Color span);

}  // namespace bmcp
