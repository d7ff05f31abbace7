// A ProofLog keeps a refutation in memory as the solver derives it, so that it can be trimmed and
// renumbered. A lemma is a derived clause, and its hints are the clauses that it follows from.
//
// The solver's clause ids drift from the order of the input clauses, because it derives clauses
// while they are still being added. The log numbers the input clauses in their own order instead.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "util/stop.hpp"

namespace bmcp {

class ProofLog {
 public:
  explicit ProofLog(size_t max_bytes) : max_bytes_(max_bytes) {}

  void add_input(int64_t id);
  void add_lemma(int64_t id, const std::vector<int>& literals, const std::vector<int64_t>& hints);

  // Returns the number of the latest lemma, to name it as a goal.
  int latest() const { return static_cast<int>(lemmas_.size()); }

  // The log is intact until it has outgrown its memory or met a step that it cannot express.
  bool intact() const { return intact_; }
  bool complete() const { return intact_ && refuted_; }

  // Writes textual LRAT in pieces, with only the lemmas that the goals need.
  void write_lrat(const std::vector<int>& goals, const Stop& stop,
                  const std::function<void(const std::string&)>& write) const;

 private:
  struct Lemma {
    std::vector<int> literals;
    std::vector<int> hints;  // as in names_
  };

  void name(int64_t id, int value);

  std::vector<int> names_;  // by solver id: a lemma's number, or minus an input clause's
  std::vector<Lemma> lemmas_;
  int num_inputs_ = 0;
  size_t bytes_ = 0, max_bytes_;
  bool intact_ = true, refuted_ = false;
};

}  // namespace bmcp
