#include "sat/encoding.hpp"

#include <algorithm>
#include <stdexcept>

namespace bmcp {

bool every_vertex_fits(const Problem& problem, Color span) {
  for (int v = 0; v < problem.size(); ++v)
    if (problem.demand(v) > 0 && domain_size(problem, v, span) < 1) return false;
  return true;
}

Encoding::Encoding(const Problem& problem, Color span)
    : problem_(problem), span_(span), has_room_(every_vertex_fits(problem, span)) {}

void Encoding::emit(ClauseSink& sink) const {
  if (has_room_)
    emit_constraints(sink);
  else
    sink.add({});
}

void Encoding::imply_on_use(Color color, int literal, ClauseSink& sink) const {
  for (const Block& block : blocks_) sink.add({-block.at_or_false(color), literal});
}

void Encoding::narrow(Color span, Color previous, ClauseSink& sink) const {
  for (const Block& block : blocks_)
    for (Color color = std::min(previous, block.highest); color > span && color >= block.lowest;
         --color)
      sink.add({-block.at(color)});
}

Coloring Encoding::decode(const Assignment& value) const {
  Coloring coloring;
  for (const Block& block : blocks_)
    for (Color color = block.lowest; color <= block.highest; ++color)
      if (value(block.at(color))) coloring.push_back(color);
  return coloring;
}

int Encoding::allocate(int64_t count) {
  constexpr int kMaxVariables = 1 << 30;
  if (count > kMaxVariables - num_variables_)
    throw std::length_error("the encoding needs too many variables");
  num_variables_ += static_cast<int>(count);
  return num_variables_ - static_cast<int>(count) + 1;
}

Block Encoding::allocate_block(int vertex, int index, Color lowest, Color highest) {
  return {vertex, index, lowest, highest, allocate(highest - lowest + 1)};
}

std::vector<Block> Encoding::allocate_local_domains() {
  std::vector<Block> blocks;
  if (!has_room_) return blocks;
  for (int v = 0; v < problem_.size(); ++v)
    for (int index = 0; index < problem_.demand(v); ++index) {
      const Color lowest = 1 + Color{index} * problem_.cosite(v);
      blocks.push_back(
          allocate_block(v, index, lowest, lowest + domain_size(problem_, v, span_) - 1));
    }
  return blocks;
}

std::unique_ptr<Encoding> make_encoding(const std::string& name, const Problem& problem,
                                        Color span) {
  if (span < 0 || span > Color{1} << 62) throw std::invalid_argument("span out of range");
  if (name == "fe") return make_flat_encoding(problem, span);
  if (name == "sbe") return make_slot_encoding(problem, span);
  if (name == "obe") return make_order_encoding(problem, span);
  if (name == "window") return make_window_encoding(problem, span);
  throw std::invalid_argument("unknown encoding " + name);
}

}  // namespace bmcp
