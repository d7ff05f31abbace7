// The order-based encoding (OBE) has the order variables g of ladder.hpp, and x(v, i, m), which
// says that the i-th color of v is m.
//
// It is sound and complete because x is defined from g, and for each pair of slots on an edge of
// separation d, x(u, i, m) says that the other slot is at least m + d or at most m - d.
#include <algorithm>

#include "sat/ladder.hpp"

namespace bmcp {
namespace {

class OrderEncoding : public LadderEncoding {
 public:
  OrderEncoding(const Problem& problem, Color span)
      : LadderEncoding(problem, span), equals_(allocate_local_domains()) {}

 private:
  void emit_constraints(ClauseSink& sink) const override {
    emit_ladders(sink);
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const Block& slot = blocks_[i];
      for (Color m = slot.lowest; m <= slot.highest; ++m) {
        const int equal = equals_[i].at(m), above = slot.at_least(m + 1);
        sink.add({-equal, slot.at(m)});
        sink.add({-equal, -above});
        sink.add({equal, -slot.at(m), above});
      }
    }
    for (const auto [u, v, separation] : problem_.edges())
      for (int i = problem_.first_slot(u); i < problem_.first_slot(u + 1); ++i)
        for (int j = problem_.first_slot(v); j < problem_.first_slot(v + 1); ++j)
          emit_separation(equals_[i], blocks_[j], separation, sink);
  }

  static void emit_separation(const Block& equal, const Block& other, int separation,
                              ClauseSink& sink) {
    const Color last = std::min(equal.highest, other.highest + separation - 1);
    for (Color m = std::max(equal.lowest, other.lowest - separation + 1); m <= last; ++m)
      sink.add({-equal.at(m), other.at_least(m + separation), -other.at_least(m - separation + 1)});
  }

  std::vector<Block> equals_;
};

}  // namespace

std::unique_ptr<Encoding> make_order_encoding(const Problem& problem, Color span) {
  return std::make_unique<OrderEncoding>(problem, span);
}

}  // namespace bmcp
