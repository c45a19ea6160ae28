#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace shotyard {
namespace subspace {

// A set of hashes that may claim, about once in a hundred, to hold one that it does not.
class Filter {
 public:
  explicit Filter(size_t count);

  void Add(uint64_t hash) { words_[hash & mask_] |= First(hash) | Second(hash); }
  // Quicker than `MayHold`, and wrong more often.
  bool Suggests(uint64_t hash) const { return (words_[hash & mask_] >> (hash >> 58)) & 1; }
  bool MayHold(uint64_t hash) const {
    return (~words_[hash & mask_] & (First(hash) | Second(hash))) == 0;
  }

 private:
  static uint64_t First(uint64_t hash) { return uint64_t{1} << (hash >> 58); }
  static uint64_t Second(uint64_t hash) { return uint64_t{1} << ((hash >> 52) & 63); }

  std::vector<uint64_t> words_;
  size_t mask_;
};

// The hashes of a bitstring and of its upper half. Both are linear: the hash of a ^ b is that of a,
// xor that of b. So a row's neighbours are looked for without being written out.
struct Hashes {
  uint64_t whole;
  uint64_t upper;
};

// The bitstrings of a subspace, each of `width` words, and the means to find one.
class Basis {
 public:
  Basis(int qubits, size_t width, std::vector<uint64_t> words);

  size_t count() const { return count_; }
  size_t width() const { return width_; }
  const uint64_t* At(size_t index) const { return &words_[index * width_]; }
  const Filter& wholes() const { return wholes_; }
  const Filter& uppers() const { return uppers_; }

  Hashes Hash(const uint64_t* bits) const;
  void Prefetch(uint64_t hash) const { __builtin_prefetch(&slots_[Slot(hash)]); }

  // The index of `bits ^ flips`, whose hash is given, or -1.
  int32_t Find(uint64_t hash, const uint64_t* bits, const uint64_t* flips) const {
    for (size_t slot = Slot(hash); slots_[slot] >= 0; slot = (slot + 1) & (slots_.size() - 1)) {
      const uint64_t* other = At(slots_[slot]);
      uint64_t difference = 0;
      for (size_t word = 0; word < width_; word++) {
        difference |= other[word] ^ bits[word] ^ flips[word];
      }
      if (difference == 0) {
        return slots_[slot];
      }
    }
    return -1;
  }

 private:
  // The product breaks up the runs that a linear hash would give to regular sets.
  size_t Slot(uint64_t hash) const { return (hash * 0x9e3779b97f4a7c15) >> shift_; }

  size_t width_;
  size_t count_;
  std::vector<uint64_t> words_;
  // Entry 256 b + v is for the value v of byte b.
  std::vector<Hashes> byte_hashes_;
  Filter wholes_;
  Filter uppers_;
  // Open addressing, at most half full. An empty slot has -1.
  std::vector<int32_t> slots_;
  int shift_;
};

}  // namespace subspace
}  // namespace shotyard
