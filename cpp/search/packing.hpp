// Packs small numbers into 64-bit words, with each field sized for its own largest value.
#pragma once

#include <cstdint>
#include <vector>

#include "random.hpp"

namespace bmcp {

class Packing {
 public:
  explicit Packing(const std::vector<int>& largest) {
    int used = 0;
    for (int value : largest) {
      const int bits = 32 - __builtin_clz(static_cast<unsigned>(value) | 1);
      if (used + bits > 64) {
        word_ends_.push_back(static_cast<int>(shifts_.size()));
        used = 0;
      }
      shifts_.push_back(used);
      masks_.push_back((uint64_t{1} << bits) - 1);
      used += bits;
    }
    word_ends_.push_back(static_cast<int>(shifts_.size()));
  }

  int num_words() const { return static_cast<int>(word_ends_.size()); }

  // `value(i)` gives field i.
  template <typename Value>
  void pack(Value value, uint64_t* words) const {
    int field = 0;
    for (int end : word_ends_) {
      uint64_t word = 0;
      for (; field < end; ++field) word |= static_cast<uint64_t>(value(field)) << shifts_[field];
      *words++ = word;
    }
  }

  void unpack(const uint64_t* words, int* values) const {
    int field = 0;
    for (int end : word_ends_) {
      for (; field < end; ++field)
        values[field] = static_cast<int>(*words >> shifts_[field] & masks_[field]);
      ++words;
    }
  }

 private:
  std::vector<int> shifts_, word_ends_;
  std::vector<uint64_t> masks_;
};

// Packed states, numbered in order of insertion. Equality is exact, never by hash alone.
class StateSet {
 public:
  static constexpr int kAbsent = -1;

  explicit StateSet(int num_words) : num_words_(num_words), buckets_(16) {}

  int size() const { return size_; }
  const uint64_t* operator[](int id) const { return &words_[static_cast<size_t>(id) * num_words_]; }

  uint64_t hash(const uint64_t* state) const {
    uint64_t result = 0;
    for (int i = 0; i < num_words_; ++i) result = mix(result + state[i]);
    return result;
  }

  void prefetch(uint64_t hash) const {
    __builtin_prefetch(&buckets_[hash & (buckets_.size() - 1)]);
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
    uint32_t tag = 0;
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
