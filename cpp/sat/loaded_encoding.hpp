// A LoadedEncoding is a solver that holds the clauses of an encoding. Every method may be called
// from any thread, in any order.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "sat/encoding.hpp"
#include "sat/solver.hpp"

namespace bmcp {

class LoadedEncoding {
 public:
  // Throws Stopped if `stop` comes due while the clauses load.
  LoadedEncoding(const Encoding& encoding, const SolverOptions& options, size_t proof_bytes,
                 const Stop& stop)
      : encoding_(encoding),
        solver_(encoding.num_variables(), options, proof_bytes),
        span_(encoding.span()) {
    stop.throw_if_due();
    solver_.watch(&stop);
    encoding.emit(solver_);
    solver_.watch(nullptr);
  }

  void forbid_color(Color color) {
    const std::lock_guard lock(mutex_);
    if (color >= 1 && color <= span_) encoding_.imply_on_use(color, kFalse, solver_);
  }

  // Forbids every color above `span`.
  void narrow(Color span) {
    const std::lock_guard lock(mutex_);
    span = std::max<Color>(span, 0);
    if (span >= span_) return;
    encoding_.narrow(span, span_, solver_);
    span_ = span;
  }

  void extend(int num_variables, const std::vector<int>& clauses, const Stop& stop) {
    const std::lock_guard lock(mutex_);
    solver_.extend(num_variables, clauses.data(), clauses.data() + clauses.size(), stop);
  }

  void add_unit(int literal) {
    const std::lock_guard lock(mutex_);
    solver_.add({literal});
  }

  // The coloring is copied out at once, because the next clause ends the solver's access to it.
  std::pair<std::optional<bool>, Coloring> solve(const Stop& stop, int max_conflicts) {
    const std::lock_guard lock(mutex_);
    const auto answer = solver_.solve(stop, max_conflicts);
    if (answer != true) return {answer, {}};
    return {answer, encoding_.decode([&](int variable) { return solver_.value(variable); })};
  }

  int64_t num_clauses() {
    const std::lock_guard lock(mutex_);
    return solver_.num_clauses();
  }

  int64_t ticks() {
    const std::lock_guard lock(mutex_);
    return solver_.ticks();
  }

  // Returns false, with nothing written, unless a whole refutation was logged.
  bool write_lrat(const Stop& stop, const std::function<void(const std::string&)>& write) {
    const std::lock_guard lock(mutex_);
    if (!solver_.proof().complete()) return false;
    solver_.proof().write_lrat({solver_.proof().latest()}, stop, write);
    return true;
  }

 private:
  std::mutex mutex_;
  const Encoding& encoding_;
  SatSolver solver_;
  Color span_;
};

}  // namespace bmcp
