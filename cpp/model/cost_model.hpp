// A CostModel holds the separations and the costs of a network in the form that local search reads.
//
// What two channels of related cells cost falls with their distance. Such a profile is a sum of
// steps, each of which charges for all distances below its own. Costs that only apply where the
// hard separation is broken are left out, so that a search sees what a channel would cost once the
// cell in its way has moved. The costs here may be rounded, since they only guide a search.
#pragma once

#include <cstdint>
#include <vector>

#include "model/cost_entries.hpp"
#include "simd/kernels.hpp"

namespace bmcp {

class CostModel {
 public:
  // A step charges `cost` for two channels that are closer than the distance with this index.
  struct Step {
    int32_t distance : 31;
    uint32_t is_hard : 1;  // whether it also forbids them; only a relation's first step can
    int32_t cost;
  };

  // A relation is all that one cell has to do with another, or with itself.
  struct Relation {
    int32_t other;
    int32_t first_step, end_step;
  };

  // A bundle is a run of a cell's links that share their two distances.
  struct Bundle {
    int32_t inner, outer;
    int32_t first_link, end_link;
  };

  // The links of one table, by cell. A link is what a channel of the cell adds to another's row.
  struct Links {
    std::vector<CostLink> links;
    std::vector<Bundle> bundles;
    std::vector<int32_t> first_bundle{0};
  };

  // Keeps a reference to the network. `soft` has rows (u, v, distance, cost), and `own_costs` an
  // entry for each cell and position. All that one channel can be charged must fit in 30 bits. A
  // row with the cost CostEntry::kHard is treated as a hard separation. The costs of the network's
  // differences are divided by `unit`.
  CostModel(const Network& network, const std::vector<int64_t>& soft,
            std::vector<int32_t> own_costs, int64_t unit);

  const Network& network() const { return network_; }
  // Returns the length of a table's row, which is the width rounded up to whole vectors.
  int stride() const { return stride_; }
  int32_t own_cost(int v, int position) const {
    return own_costs_[static_cast<size_t>(v) * network_.width() + position];
  }

  // Returns the positions that are closer to this one than the distance with this index.
  Extent extent(int distance, int position) const {
    return extents_[static_cast<size_t>(distance) * network_.width() + position];
  }

  // Returns null for unrelated cells.
  const Relation* relation(int u, int v) const {
    if (relation_of_pair_.empty()) return find_relation(u, v);
    const int32_t index = relation_of_pair_[u * size_ + v];
    return index < 0 ? nullptr : &relations_[index];
  }
  int num_relations(int v) const { return first_relation_[v + 1] - first_relation_[v]; }
  const Relation& relation_at(int v, int index) const {
    return relations_[first_relation_[v] + index];
  }
  const Step& step(int index) const { return steps_[index]; }

  int32_t cost_of(const Difference& difference) const {
    return difference.is_hard() ? 0 : static_cast<int32_t>((difference.cost + unit_ / 2) / unit_);
  }

  // Returns the most slots that can be in the way of one position of any cell.
  int64_t most_blockers() const;

  // Returns what two related cells cost on these positions.
  int32_t pair_cost(const Relation& relation, int position, int other) const;

  // The members of a duplex group move together, so the links leave out their mutual relations.
  const Links& soft_links() const { return soft_; }
  const Links& hard_links() const { return hard_; }
  bool are_in_one_group(int u, int v) const;

 private:
  struct LinkOfCell {
    int32_t inner, outer;
    CostLink link;
  };

  const Relation* find_relation(int u, int v) const;
  void index_distances(const CostEntries& entries);
  int index_of(int32_t distance) const;
  void add_relation(const CostEntry* begin, const CostEntry* end);
  void add_links(int v);
  static void add_bundles(std::vector<LinkOfCell>& own, Links& to);

  const Network& network_;
  const int size_, stride_;
  const int64_t unit_;
  const std::vector<int32_t> own_costs_;
  std::vector<int32_t> distances_;  // increasing
  std::vector<Extent> extents_;
  std::vector<Relation> relations_;
  std::vector<int32_t> first_relation_{0};
  std::vector<Step> steps_;
  std::vector<int32_t> relation_of_pair_;  // a dense index for a small network, or empty
  Links soft_, hard_;
};

}  // namespace bmcp
