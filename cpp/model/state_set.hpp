// A StateSet numbers packed states in their order of insertion. It is a hash table with linear
// probing. States are compared in full, so a collision of hashes can never merge two of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "util/random.hpp"

namespace bmcp {

class StateSet {
 public:
  static constexpr int kAbsent = -1;

  explicit StateSet(int num_words) : num_words_(num_words), buckets_(16) {}

  int size() const { return size_; }
  const uint64_t* operator[](int id) const { return &words_[static_cast<size_t>(id) * num_words_]; }

  uint64_t hash(const uint64_t* state) const {
    uint64_t result = 0;
    for (int i = 0; i < num_words_; ++i)
      result = (result ^ result >> 29 ^ state[i]) * 0x9e3779b97f4a7c15;
    return mix(result);
  }

  int find(const uint64_t* state, uint64_t hash) const {
    const size_t mask = buckets_.size() - 1;
    for (size_t i = hash & mask; buckets_[i].id != kAbsent; i = (i + 1) & mask)
      if (buckets_[i].tag == hash >> 32 && equal(state, (*this)[buckets_[i].id]))
        return buckets_[i].id;
    return kAbsent;
  }

  // The state must be absent.
  int insert(const uint64_t* state, uint64_t state_hash) {
    if (2 * static_cast<size_t>(size_) >= buckets_.size()) {
      buckets_.assign(2 * buckets_.size(), Bucket());
      for (int id = 0; id < size_; ++id) link(id, hash((*this)[id]));
    }
    words_.insert(words_.end(), state, state + num_words_);
    link(size_, state_hash);
    return size_++;
  }

  void clear() {
    buckets_.assign(buckets_.size(), Bucket());
    words_.clear();
    size_ = 0;
  }

 private:
  struct Bucket {
    int id = kAbsent;
    uint32_t tag = 0;  // the high half of the hash, which saves most full comparisons
  };

  bool equal(const uint64_t* a, const uint64_t* b) const {
    uint64_t difference = 0;
    for (int i = 0; i < num_words_; ++i) difference |= a[i] ^ b[i];
    return difference == 0;
  }

  void link(int id, uint64_t hash) {
    const size_t mask = buckets_.size() - 1;
    size_t i = hash & mask;
    while (buckets_[i].id != kAbsent) i = (i + 1) & mask;
    buckets_[i] = {id, static_cast<uint32_t>(hash >> 32)};
  }

  int num_words_, size_ = 0;
  std::vector<Bucket> buckets_;
  std::vector<uint64_t> words_;
};

}  // namespace bmcp
