// The paper's descent with nothing around it, to show what bmcp's own `obe` costs on top: the same
// clauses go straight into the same CaDiCaL, with the same options.
//
// Reads: vertices, edges, lower bound, span of a known coloring, and the number of options; then
// "demand cosite" for each vertex, "u v separation" for each edge, and "name value" for each
// option. Prints the optimum.
#include <algorithm>
#include <cadical.hpp>
#include <iostream>
#include <string>

#include "sat/encoding.hpp"

namespace {

class DirectSink : public bmcp::ClauseSink {
 public:
  explicit DirectSink(CaDiCaL::Solver& solver) : solver_(solver) {}

 private:
  void write(const int* literals, size_t length) override {
    for (size_t i = 0; i < length; ++i) solver_.add(literals[i]);
    solver_.add(0);
  }

  CaDiCaL::Solver& solver_;
};

bmcp::Problem read_problem(int size, int num_edges) {
  std::vector<int> demands(size), cosite(size);
  for (int v = 0; v < size; ++v) std::cin >> demands[v] >> cosite[v];
  std::vector<bmcp::Edge> edges(num_edges);
  for (auto& [u, v, separation] : edges) std::cin >> u >> v >> separation;
  return bmcp::Problem(demands, cosite, edges);
}

}  // namespace

int main() {
  int size, num_edges, num_options;
  bmcp::Color lower_bound, best;
  std::cin >> size >> num_edges >> lower_bound >> best >> num_options;
  const bmcp::Problem problem = read_problem(size, num_edges);
  CaDiCaL::Solver solver;
  std::string name;
  for (int value; num_options-- && std::cin >> name >> value;) solver.set(name.c_str(), value);

  const auto encoding = bmcp::make_order_encoding(problem, best - 1);
  solver.declare_more_variables(encoding->num_variables());
  DirectSink sink(solver);
  encoding->emit(sink);
  while (best > lower_bound && solver.solve() == CaDiCaL::SATISFIABLE) {
    const auto coloring = encoding->decode([&](int x) { return solver.val(x) == x; });
    const bmcp::Color span = *std::max_element(coloring.begin(), coloring.end());
    encoding->narrow(span - 1, best - 1, sink);
    best = span;
  }
  std::cout << best << '\n';
}
