// The window encoding has the order variables g of ladder.hpp, and z(v, d, m), which says that v
// has a color in the window [m, m + d - 1].
//
// Two colors differ by less than d exactly when a window of d colors holds both, and that window
// can be taken to start in 1..max(1, span - d + 1). A color forces the windows around it, and the
// ends of an edge of separation d may not share one.
//
// LRAT certificates refer to these variables and clauses by number. Their order is therefore part
// of the certificate format (docs/proofs.md) and must not change.
#include <algorithm>
#include <map>

#include "sat/ladder.hpp"

namespace bmcp {
namespace {

class WindowEncoding : public LadderEncoding {
 public:
  WindowEncoding(const Problem& problem, Color span)
      : LadderEncoding(problem, span), windows_(problem.size()) {
    if (!has_room_) return;
    for (int v = 0; v < problem.size(); ++v) {
      for (const auto [u, separation] : problem.neighbors(v))
        if (problem.demand(u) > 0 && problem.demand(v) > 0) windows_[v][separation];
      for (auto& [separation, block] : windows_[v])
        block = allocate_block(v, 0, 1, std::max<Color>(1, span - separation + 1));
    }
  }

 private:
  void emit_constraints(ClauseSink& sink) const override {
    emit_ladders(sink);
    for (const Block& slot : blocks_)
      for (const auto& [separation, window] : windows_[slot.vertex])
        for (Color m = std::max<Color>(1, slot.lowest - separation + 1);
             m <= std::min(window.highest, slot.highest); ++m)
          sink.add({-slot.at_least(m), slot.at_least(m + separation), window.at(m)});
    for (const auto [u, v, separation] : problem_.edges()) {
      if (problem_.demand(u) == 0 || problem_.demand(v) == 0) continue;
      const Block &first = windows_[u].at(separation), &second = windows_[v].at(separation);
      for (Color m = 1; m <= first.highest; ++m) sink.add({-first.at(m), -second.at(m)});
    }
  }

  std::vector<std::map<int, Block>> windows_;  // by vertex, then by separation
};

}  // namespace

std::unique_ptr<Encoding> make_window_encoding(const Problem& problem, Color span) {
  return std::make_unique<WindowEncoding>(problem, span);
}

}  // namespace bmcp
