// SatSolver wraps CaDiCaL, which aborts the process when it is misused. This interface throws an
// exception instead.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sat/proof.hpp"
#include "sat/sink.hpp"

namespace bmcp {

using SolverOptions = std::map<std::string, int>;

class SatSolver : public ClauseSink {
 public:
  // With `proof_bytes` above 0, the solver logs a refutation of up to that size.
  SatSolver(int num_variables, const SolverOptions& options, size_t proof_bytes);
  ~SatSolver() override;

  // Returns nothing when stopped or out of conflicts. A negative `max_conflicts` sets no limit.
  std::optional<bool> solve(const Stop& stop, int max_conflicts,
                            const std::vector<int>& assumptions = {});

  // Makes the variables up to this one known, and adds the clauses, each followed by 0.
  void extend(int num_variables, const int* literals, const int* end, const Stop& stop);

  // After an unsatisfiable solve, this returns assumptions that cannot all hold. The proof's latest
  // lemma is then the clause that says so.
  std::vector<int> failed(const std::vector<int>& assumptions);

  int num_variables() const { return num_variables_; }

  // A value can be read only between a satisfiable solve and the next clause.
  bool value(int variable) const;

  // Ticks are a repeatable measure of the search effort so far.
  int64_t ticks() const;

  ProofLog& proof();

 private:
  void require_literal(int literal) const;
  void write(const int* literals, size_t length) override;

  struct Backend;
  std::unique_ptr<Backend> backend_;
  int num_variables_;
  // This is set during each call into CaDiCaL, so it stays set if one ends in std::bad_alloc.
  bool broken_ = false;
};

}  // namespace bmcp
