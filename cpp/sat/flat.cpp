// In the flat encoding (FE), x(v, m) says that v uses color m.
//
// It is sound and complete because it restates the problem: each vertex has exactly its demand of
// true variables, and every pair of colors that is too close has a clause against it.
#include "sat/direct.hpp"

namespace bmcp {
namespace {

class FlatEncoding : public Encoding {
 public:
  FlatEncoding(const Problem& problem, Color span)
      : Encoding(problem, span), block_of_(problem.size(), -1) {
    if (!has_room_) return;
    for (int v = 0; v < problem.size(); ++v) {
      if (problem.demand(v) == 0) continue;
      block_of_[v] = static_cast<int>(blocks_.size());
      blocks_.push_back(allocate_block(v, 0, 1, span));
    }
    for (const Block& uses : blocks_)
      registers_.push_back(allocate(num_registers(uses, problem.demand(uses.vertex))));
  }

 private:
  void emit_constraints(ClauseSink& sink) const override {
    for (const Block& uses : blocks_) {
      const int v = uses.vertex;
      emit_exactly(uses, problem_.demand(v), registers_[block_of_[v]], sink);
      for (Color m = 1; m <= span_; ++m)
        for (Color n = m + 1; n <= std::min(span_, m + problem_.cosite(v) - 1); ++n)
          sink.add({-uses.at(m), -uses.at(n)});
    }
    for (const auto [u, v, separation] : problem_.edges())
      if (block_of_[u] >= 0 && block_of_[v] >= 0)
        emit_pairwise_separation(blocks_[block_of_[u]], blocks_[block_of_[v]], separation, sink);
  }

  std::vector<int> block_of_, registers_;
};

}  // namespace

std::unique_ptr<Encoding> make_flat_encoding(const Problem& problem, Color span) {
  return std::make_unique<FlatEncoding>(problem, span);
}

}  // namespace bmcp
