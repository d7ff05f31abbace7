#include "sat/solver.hpp"

#include <cadical.hpp>
#include <cstdlib>
#include <mutex>
#include <stdexcept>
#include <system_error>
#include <thread>
#include <tracer.hpp>

namespace bmcp {

struct SatSolver::Backend : CaDiCaL::Terminator, CaDiCaL::Tracer {
  explicit Backend(size_t proof_bytes) : log(proof_bytes), logging(proof_bytes > 0) {}
  ~Backend() override {
    // The solver would delete a tracer that is still connected.
    if (tracing) solver.disconnect_proof_tracer(static_cast<CaDiCaL::Tracer*>(this));
  }

  bool terminate() override { return stop->due(); }
  void add_original_clause(int64_t id, bool, const std::vector<int>&, bool restored) override {
    if (!restored) log.add_input(id);
  }
  void add_derived_clause(int64_t id, bool, int, const std::vector<int>& literals,
                          const std::vector<int64_t>& hints) override {
    log.add_lemma(id, literals, hints);
  }

  void add_assumption_clause(int64_t id, const std::vector<int>& literals,
                             const std::vector<int64_t>& hints) override {
    log.add_lemma(id, literals, hints);
  }

  ProofLog log;
  const bool logging;
  bool tracing = false;
  const Stop* stop = nullptr;
  CaDiCaL::Solver solver;
};

SatSolver::SatSolver(int num_variables, const SolverOptions& options, size_t proof_bytes)
    : num_variables_(num_variables) {
  {
    // Each CaDiCaL constructor rewrites a static option table.
    static std::mutex construction;
    const std::lock_guard lock(construction);
    backend_ = std::make_unique<Backend>(proof_bytes);
    // Factoring is slower on these encodings, and its proof steps are not unit propagation.
    backend_->solver.set("factor", 0);
    for (const auto& [name, value] : options)
      if (!backend_->solver.set(name.c_str(), value))
        throw std::invalid_argument("unknown CaDiCaL option " + name);
  }
  if (backend_->logging) {
    backend_->solver.connect_proof_tracer(static_cast<CaDiCaL::Tracer*>(backend_.get()), true);
    backend_->tracing = true;
  }
  if (num_variables > 0) backend_->solver.declare_more_variables(num_variables);
}

SatSolver::~SatSolver() {
  if (broken_) {
    backend_.release();  // its invariants are gone, so even its destructor might abort
  } else if (num_clauses() > 1'000'000) {
    // Freeing millions of clauses takes seconds that a time limit does not have.
    try {
      std::thread([backend = std::move(backend_)]() mutable { backend.reset(); }).detach();
    } catch (const std::system_error&) {
      // No thread to be had: the lambda has freed the solver here instead.
    }
  }
}

void SatSolver::require_literal(int literal) const {
  if (literal == 0 || literal < -num_variables_ || literal > num_variables_)
    throw std::invalid_argument("literal out of range");
}

void SatSolver::extend(int num_variables, const int* literals, const int* end, const Stop& stop) {
  if (broken_) throw std::bad_alloc();
  if (num_variables > num_variables_) {
    broken_ = true;
    backend_->solver.declare_more_variables(num_variables - num_variables_);
    num_variables_ = num_variables;
    broken_ = false;
  }
  struct Watch {
    ~Watch() { sink.watch(nullptr); }
    ClauseSink& sink;
  } until_return{*this};
  watch(&stop);
  add_all(literals, end);
}

std::vector<int> SatSolver::failed(const std::vector<int>& assumptions) {
  if (broken_ || backend_->solver.state() != CaDiCaL::UNSATISFIED)
    throw std::logic_error("nothing has failed");
  std::vector<int> failing;
  for (int literal : assumptions) {
    require_literal(literal);
    if (backend_->solver.failed(literal)) failing.push_back(literal);
  }
  return failing;
}

void SatSolver::write(const int* literals, size_t length) {
  if (broken_) throw std::bad_alloc();
  for (size_t i = 0; i < length; ++i) require_literal(literals[i]);
  broken_ = true;
  for (size_t i = 0; i < length; ++i) backend_->solver.add(literals[i]);
  backend_->solver.add(0);
  broken_ = false;
}

std::optional<bool> SatSolver::solve(const Stop& stop, int max_conflicts,
                                     const std::vector<int>& assumptions) {
  if (broken_) throw std::bad_alloc();
  if (stop.due()) return std::nullopt;
  for (int literal : assumptions) require_literal(literal);
  CaDiCaL::Solver& solver = backend_->solver;
  broken_ = true;
  for (int literal : assumptions) solver.assume(literal);
  backend_->stop = &stop;
  solver.connect_terminator(backend_.get());
  solver.limit("conflicts", max_conflicts);
  const int answer = solver.solve();
  solver.disconnect_terminator();
  broken_ = false;
  if (answer == CaDiCaL::UNKNOWN) return std::nullopt;
  return answer == CaDiCaL::SATISFIABLE;
}

bool SatSolver::value(int variable) const {
  if (backend_->solver.state() != CaDiCaL::SATISFIED || variable < 1 || variable > num_variables_)
    throw std::logic_error("no value to read");
  return backend_->solver.val(variable) == variable;
}

int64_t SatSolver::ticks() const { return backend_->solver.get_statistic_value("ticks"); }

ProofLog& SatSolver::proof() { return backend_->log; }

}  // namespace bmcp
