#include "heuristics/product_tables.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace bmcp {
namespace {

constexpr Color kMaxIndexedPoints = 1 << 22;  // the index then takes 8 MB
constexpr Color kNoFilter = Color{1} << 60;
constexpr int kWorkPerRule = 3;  // nanoseconds of a typical processor
constexpr int kThreeTones = 4;   // the place of 3T3O among the spacings

Color floor_of(Color number, int divisor) { return number / divisor - (number % divisor < 0); }
Color ceiling_of(Color number, int divisor) { return -floor_of(-number, divisor); }

template <typename Carrier>
struct Range {
  const Carrier *first, *last;
  const Carrier* begin() const { return first; }
  const Carrier* end() const { return last; }
};

template <typename Carrier>
Range<Carrier> within(const std::vector<Carrier>& carriers, Color lowest, Color highest) {
  const Carrier *first = carriers.data(), *last = first + carriers.size();
  if (first != last && (lowest > first->point || highest < last[-1].point)) {
    first = std::partition_point(first, last, [&](Carrier own) { return own.point < lowest; });
    last = std::partition_point(first, last, [&](Carrier own) { return own.point <= highest; });
  }
  return {first, last};
}

}  // namespace

ProductTables::ProductTables(const Network& network, const std::vector<Mix>& mixes,
                             std::vector<int> owners)
    : owners_(std::move(owners)),
      width_(network.width()),
      stride_((width_ / kLanes + 2) * kLanes),
      mixes_(mixes.size()),
      mixes_of_(network.problem().size()),
      rows_of_(network.problem().size()),
      positions_(owners_.size(), kUnserved),
      carriers_below_(width_ + 1) {
  if (!width_ || network.channel(width_ - 1) > kNoFilter / 2 || owners_.size() > INT16_MAX)
    throw std::invalid_argument("unusable channels, or too many carriers");
  for (int at = 0; at < width_; ++at)
    unit_ = std::gcd(unit_, network.channel(at) - network.channel(0));
  unit_ = std::max<Color>(unit_, 1);
  for (int at = 0; at < width_; ++at)
    points_.push_back((network.channel(at) - network.channel(0)) / unit_);
  if (points_.back() < kMaxIndexedPoints)
    for (int at = 0; at <= width_; ++at)
      first_from_.resize(at < width_ ? points_[at] + 1 : points_.back() + 2,
                         static_cast<int16_t>(at));

  for (size_t index = 0; index < mixes.size(); ++index) {
    const Mix& given = mixes[index];
    State& mix = mixes_[index];
    for (auto [side, cells] :
         {std::pair(&mix.sources, &given.sources), {&mix.victims, &given.victims}}) {
      network.problem().require_vertices(*cells);
      side->has_cell.resize(mixes_of_.size());
      side->row.resize(stride_);
      for (int cell : *cells) {
        side->has_cell[cell] = true;
        rows_of_[cell].push_back(side->row.data());
        if (mixes_of_[cell].empty() || mixes_of_[cell].back() != static_cast<int>(index))
          mixes_of_[cell].push_back(static_cast<int>(index));
      }
    }
    for (size_t kind = 0; kind < mix.reaches.size(); ++kind)
      mix.reaches[kind] = reach_of(given.spacings[kind]);
    const bool is_filtered = given.filter && given.filter / unit_ < points_.back();
    mix.filter = is_filtered ? given.filter / unit_ : kNoFilter;
    mix.is_mutual = !is_filtered && given.sources == given.victims;
  }
}

// The source x makes products with one or two other sources. A victim must hear all of them.
template <typename Visit>
void ProductTables::visit_new_victims(const State& mix, Carrier x, Visit visit) {
  const Color filter = mix.filter;
  const auto others = within(mix.sources.carriers, x.point - 2 * filter, x.point + 2 * filter);
  for (const Carrier& b : others) {
    const Color lowest = std::max(x.point, b.point) - filter;
    const Color highest = std::min(x.point, b.point) + filter;
    for (int k = 2; k < 2 + kThreeTones; ++k)
      if (const Color reach = mix.reaches[k - 2]; reach >= 0)
        for (Color product : {k * x.point - (k - 1) * b.point, k * b.point - (k - 1) * x.point})
          visit(std::max(product - reach, lowest), std::min(product + reach, highest), b.number,
                -1);
    const Color reach = mix.reaches[kThreeTones];
    for (const Carrier* c = others.begin(); reach >= 0 && c < &b; ++c) {
      const Color low = std::max(lowest, c->point - filter),
                  high = std::min(highest, c->point + filter);
      const Color apart = b.point - c->point;
      for (Color product : {x.point + apart, x.point - apart, b.point + c->point - x.point})
        visit(std::max(product - reach, low), std::min(product + reach, high), b.number, c->number);
    }
  }
}

// A new source mixes with x for any victim, or with any source for the victim x.
template <typename Visit>
void ProductTables::visit_new_sources(const State& mix, Carrier x, Visit visit) {
  const Color lowest = x.point - mix.filter, highest = x.point + mix.filter;
  if (mix.sources.has_cell[owners_[x.number]])
    for (const Carrier& victim : within(mix.victims.carriers, lowest, highest))
      visit_new_sources_for(mix, victim, x, true, [&](Color low, Color high, int other) {
        visit(low, high, victim.number, other);
      });
  if (mix.victims.has_cell[owners_[x.number]])
    for (const Carrier& source : within(mix.sources.carriers, lowest, highest))
      visit_new_sources_for(mix, x, source, false, [&](Color low, Color high, int other) {
        visit(low, high, source.number, other);
      });
}

// Unless all pairs of this source and another are new, only those with a lower number are visited.
template <typename Visit>
void ProductTables::visit_new_sources_for(const State& mix, Carrier victim, Carrier source,
                                          bool are_all_new, Visit visit) {
  const Color v = victim.point, a = source.point, lowest = v - mix.filter, highest = v + mix.filter;
  const auto visit_heard = [&](Color low, Color high, int other) {
    visit(std::max(low, lowest), std::min(high, highest), other);
  };
#pragma GCC unroll 4
  for (int k = 2; k < 2 + kThreeTones; ++k)
    if (const Color reach = mix.reaches[k - 2]; reach >= 0) {
      const Color sum = v + (k - 1) * a, rest = k * a - v;
      const bool is_mirrored = mix.is_mutual && k == 2;
      if (!is_mirrored || victim.number < source.number)
        visit_heard(ceiling_of(sum - reach, k), floor_of(sum + reach, k), -1);
      if (!is_mirrored)
        visit_heard(ceiling_of(rest - reach, k - 1), floor_of(rest + reach, k - 1), -1);
    }
  const Color reach = mix.reaches[kThreeTones];
  if (reach < 0 || mix.is_mutual) return;
  for (const Carrier& b : within(mix.sources.carriers, lowest, highest))
    if (b.number != victim.number && (are_all_new || b.number < source.number))
      for (Color middle : {v + a - b.point, v + b.point - a, a + b.point - v})
        visit_heard(middle - reach, middle + reach, b.number);
}

void ProductTables::spread(Carrier carrier, int sign) {
  int16_t* const counts = carriers_below_.data();
  for (int at = positions_[carrier.number] + 1, last = width_; at <= last; ++at) counts[at] += sign;
  work_ += width_ / 32;
  const auto collect = [&](Color lowest, Color highest, int, int) {
    extents_.push_back(between(lowest, highest));
  };
  const auto add_to = [&](Side& side) {
    kernels_.add_extents(side.row.data(), extents_.data(), static_cast<int>(extents_.size()), sign);
    work_ += kWorkPerRule * (10 + static_cast<int64_t>(extents_.size()));
    extents_.clear();
  };
  for (int index : mixes_of_[owners_[carrier.number]]) {
    State& mix = mixes_[index];
    if (mix.sources.has_cell[owners_[carrier.number]]) visit_new_victims(mix, carrier, collect);
    add_to(mix.victims);
    visit_new_sources(mix, carrier, collect);
    add_to(mix.sources);
  }
}

void ProductTables::add(int carrier, int position) {
  const Carrier own{points_[position], carrier};
  positions_[carrier] = position;
  spread(own, 1);
  const auto is_lower = [&](Carrier other) { return other.point < own.point; };
  for (int index : mixes_of_[owners_[carrier]])
    for (Side* side : {&mixes_[index].sources, &mixes_[index].victims})
      if (auto& all = side->carriers; side->has_cell[owners_[carrier]])
        all.insert(std::partition_point(all.begin(), all.end(), is_lower), own);
}

void ProductTables::remove(int carrier) {
  const auto is_it = [&](Carrier other) { return other.number == carrier; };
  for (int index : mixes_of_[owners_[carrier]])
    for (Side* side : {&mixes_[index].sources, &mixes_[index].victims})
      if (auto& all = side->carriers; side->has_cell[owners_[carrier]])
        all.erase(std::find_if(all.begin(), all.end(), is_it));
  spread({points_[positions_[carrier]], carrier}, -1);
}

// A rule that a new carrier would break together with x is broken by any carrier that is there.
void ProductTables::list_clashes(int carrier, int position, std::vector<Clash>& clashes) {
  const auto look_among = [&](const Side& side) {
    return [&](Color lowest, Color highest, int one, int other) {
      work_ += kWorkPerRule;
      const Extent extent = between(lowest, highest);
      if (carriers_below_[extent.first] == carriers_below_[extent.end]) return;
      for (const Carrier& found : within(side.carriers, lowest, highest))
        if (found.number != one && found.number != other)
          clashes.push_back({found.number, one, other});
    };
  };
  const Carrier x{points_[position], carrier};
  for (int index : mixes_of_[owners_[carrier]]) {
    const State& mix = mixes_[index];
    if (mix.sources.has_cell[owners_[carrier]]) visit_new_victims(mix, x, look_among(mix.victims));
    visit_new_sources(mix, x, look_among(mix.sources));
  }
}

void ProductTables::freeze() {
  for (State& mix : mixes_)
    for (Side* side : {&mix.sources, &mix.victims})
      for (int32_t& count : side->row) count = count ? kBanned : 0;
}

}  // namespace bmcp
