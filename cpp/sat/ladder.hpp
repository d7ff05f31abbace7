// The order-based and window encodings share these order variables: g(v, i, m) says that the i-th
// color of v is at least m. The variables of one slot form its ladder.
//
// The variables of a slot start true and turn false at most once, so they name exactly one color.
// g(v, i, m) -> g(v, i + 1, m + d(v,v)) keeps the colors of v increasing and apart.
#pragma once

#include "sat/encoding.hpp"

namespace bmcp {

class LadderEncoding : public Encoding {
 public:
  LadderEncoding(const Problem& problem, Color span) : Encoding(problem, span) {
    blocks_ = allocate_local_domains();
  }

  void imply_on_use(Color color, int literal, ClauseSink& sink) const override {
    for (const Block& slot : blocks_)
      sink.add({-slot.at_least(color), slot.at_least(color + 1), literal});
  }

  void narrow(Color span, Color /*previous*/, ClauseSink& sink) const override {
    for (const Block& slot : blocks_) sink.add({-slot.at_least(span + 1)});
  }

  Coloring decode(const Assignment& value) const override {
    Coloring coloring;
    for (const Block& slot : blocks_) {
      Color color = slot.lowest;
      while (color < slot.highest && value(slot.at(color + 1))) ++color;
      coloring.push_back(color);
    }
    return coloring;
  }

 protected:
  void emit_ladders(ClauseSink& sink) const {
    for (size_t i = 0; i < blocks_.size(); ++i) {
      const Block& slot = blocks_[i];
      sink.add({slot.at(slot.lowest)});
      for (Color m = slot.lowest + 1; m <= slot.highest; ++m)
        sink.add({-slot.at(m), slot.at(m - 1)});
      if (slot.index + 1 == problem_.demand(slot.vertex)) continue;
      for (Color m = slot.lowest; m <= slot.highest; ++m)
        sink.add({-slot.at(m), blocks_[i + 1].at(m + problem_.cosite(slot.vertex))});
    }
  }
};

}  // namespace bmcp
