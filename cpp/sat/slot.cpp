// In the slot-based encoding (SBE), x(v, i, m) says that the i-th color of v is m.
//
// It is sound because each slot takes exactly one color and every pair that is too close has a
// clause against it. It is complete because the colors of a vertex can be listed in increasing
// order, and the i-th then lies in its local domain (encoding.hpp).
#include "sat/direct.hpp"

namespace bmcp {
namespace {

class SlotEncoding : public Encoding {
 public:
  SlotEncoding(const Problem& problem, Color span) : Encoding(problem, span) {
    blocks_ = allocate_local_domains();
    for (const Block& slot : blocks_) registers_.push_back(allocate(num_registers(slot, 1)));
  }

 private:
  void emit_constraints(ClauseSink& sink) const override {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const Block& slot = blocks_[i];
      emit_exactly(slot, 1, registers_[i], sink);
      if (slot.index == 0) continue;
      const Block& earlier = blocks_[i - 1];
      for (Color m = earlier.lowest; m <= earlier.highest; ++m)
        for (Color n = slot.lowest; n - m < problem_.cosite(slot.vertex); ++n)
          sink.add({-earlier.at(m), -slot.at(n)});
    }
    for (const auto [u, v, separation] : problem_.edges())
      for (int i = problem_.first_slot(u); i < problem_.first_slot(u + 1); ++i)
        for (int j = problem_.first_slot(v); j < problem_.first_slot(v + 1); ++j)
          emit_pairwise_separation(blocks_[i], blocks_[j], separation, sink);
  }

  std::vector<int> registers_;
};

}  // namespace

std::unique_ptr<Encoding> make_slot_encoding(const Problem& problem, Color span) {
  return std::make_unique<SlotEncoding>(problem, span);
}

}  // namespace bmcp
