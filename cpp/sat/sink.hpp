// A sink is where an encoding sends its clauses: a solver, a counter, a list or a file.
#pragma once

#include <algorithm>
#include <array>
#include <climits>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <vector>

#include "util/stop.hpp"

namespace bmcp {

// These stand in for the variables that lie outside a color domain. Negation swaps them.
constexpr int kTrue = INT_MAX;
constexpr int kFalse = -kTrue;

// On its own, a sink only counts.
class ClauseSink {
 public:
  virtual ~ClauseSink() = default;

  // Drops a clause with kTrue and strips kFalse. Throws Stopped when the watched stop is due.
  void add(std::initializer_list<int> literals) {
    std::array<int, kMaxLength> clause{};
    size_t length = 0;
    for (int literal : literals) {
      if (literal == kTrue) return;
      if (literal != kFalse) clause.at(length++) = literal;
    }
    pass_on(clause.data(), length);
  }

  // Adds clauses of any length, each followed by 0.
  void add_all(const int* literals, const int* end) {
    while (true) {
      const int* zero = std::find(literals, end, 0);
      if (zero == end) return;
      pass_on(literals, zero - literals);
      literals = zero + 1;
    }
  }

  void watch(const Stop* stop) { stop_ = stop; }
  int64_t num_clauses() const { return num_clauses_; }

 protected:
  virtual void write(const int* /*literals*/, size_t /*length*/) {}

 private:
  void pass_on(const int* literals, size_t length) {
    write(literals, length);
    if (++num_clauses_ % 4096 == 0 && stop_) stop_->throw_if_due();
  }

  static constexpr size_t kMaxLength = 3;
  const Stop* stop_ = nullptr;
  int64_t num_clauses_ = 0;
};

// Hands over whole clauses in batches, each clause followed by 0.
class BatchSink : public ClauseSink {
 public:
  using Receiver = std::function<void(const std::vector<int>&)>;
  explicit BatchSink(Receiver receiver) : receiver_(std::move(receiver)) {}

  void flush() {
    receiver_(batch_);
    batch_.clear();
  }

 private:
  void write(const int* literals, size_t length) override {
    batch_.insert(batch_.end(), literals, literals + length);
    batch_.push_back(0);
    if (batch_.size() >= 1 << 18) flush();
  }

  Receiver receiver_;
  std::vector<int> batch_;
};

}  // namespace bmcp
