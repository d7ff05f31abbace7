#include "bounds/sharing.hpp"

#include <algorithm>

namespace bmcp {
namespace {

// The ends of a vertex are itself and, if its duplex group is a pair, its partner.
class Ends {
 public:
  Ends(const Network& network, int v) : network_(network), v_(v) {
    if (const Group* group = network.group(v); group && group->size() == 2)
      partner_ = network.duplex(v)[0];
  }

  std::vector<int> vertices() const {
    return partner_.vertex < 0 ? std::vector{v_} : std::vector{v_, partner_.vertex};
  }

  // Returns the placements that go with this position of the vertex, one list for each way.
  std::vector<std::vector<Placement>> ways(int position) const {
    std::vector<std::vector<Placement>> found;
    if (!network_.is_usable(v_, position)) return found;
    if (partner_.vertex < 0) return {{{v_, position}}};
    for (int sign : {-1, 1}) {
      const int other =
          network_.position_of(network_.channel(position) + sign * Color{partner_.separation});
      if (other >= 0 && network_.is_usable(partner_.vertex, other))
        found.push_back({{v_, position}, {partner_.vertex, other}});
    }
    return found;
  }

 private:
  const Network& network_;
  int v_;
  Neighbor partner_{-1, 0};
};

bool go_together(const Network& network, const std::vector<Placement>& some,
                 const std::vector<Placement>& others) {
  for (const Placement& one : some)
    for (const Placement& other : others)
      if (one.vertex == other.vertex ? one.position != other.position
                                     : !network.compatible(one, other))
        return false;
  return true;
}

bool can_share(const Network& network, const Ends& u, const Ends& v) {
  for (int position = 0; position < network.width(); ++position)
    for (const auto& some : u.ways(position))
      for (const auto& others : v.ways(position))
        if (go_together(network, some, others)) return true;
  return false;
}

}  // namespace

std::vector<int> pairs_that_cannot_share(const Network& network, const Stop& stop) {
  const Problem& problem = network.problem();
  std::vector<int> rows;
  for (int u = 0; u < problem.size(); ++u) {
    stop.throw_if_due();
    const Ends own(network, u);
    std::vector<int> near;
    const auto add = [&](int v) {
      for (int end : Ends(network, v).vertices()) near.push_back(end);
    };
    for (int end : own.vertices()) {
      add(end);
      for (const Neighbor& neighbor : problem.neighbors(end)) add(neighbor.vertex);
      for (int rival : network.rivals(end)) add(rival);
    }
    std::sort(near.begin(), near.end());
    near.erase(std::unique(near.begin(), near.end()), near.end());
    for (int v : near)
      if (u < v && problem.demand(u) && problem.demand(v) && !problem.separation(u, v) &&
          !can_share(network, own, Ends(network, v)))
        rows.insert(rows.end(), {u, v});
  }
  return rows;
}

}  // namespace bmcp
