// A Stop is the one signal that ends a run. It is due at its deadline, or once any thread asks.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>

namespace bmcp {

// Work that has no partial result to return throws this when the stop is due.
struct Stopped : std::exception {
  const char* what() const noexcept override { return "stopped"; }
};

class Stop {
 public:
  explicit Stop(double seconds) : deadline_(now() + seconds) {}

  void request() { requested_.store(true, std::memory_order_relaxed); }
  bool due() const { return requested_.load(std::memory_order_relaxed) || now() >= deadline_; }
  double seconds_left() const { return deadline_ - now(); }
  void throw_if_due() const {
    if (due()) throw Stopped();
  }

 private:
  static double now() {
    using std::chrono::steady_clock;
    return std::chrono::duration<double>(steady_clock::now().time_since_epoch()).count();
  }

  const double deadline_;
  std::atomic<bool> requested_{false};
};

}  // namespace bmcp
