#pragma once

#include <algorithm>
#include <cstring>
#include <memory>
#include <vector>

#include "../../native/pages.h"
#include "loops.h"
#include "rows.h"

namespace shotyard::pauli {

// Uninitialised and aligned for vectors, with `kSlack` entries to spare.
template <typename T>
class Scratch {
 public:
  // Room for `count` entries, of which the first `kept` stay as they are.
  T* Reserve(size_t count, size_t kept = 0) {
    if (count > room_ || !pages_) {
      const size_t room = std::max(count + count / 2, kSlack);
      auto pages = std::make_unique<Pages>();
      void* data = pages->Reserve((room + kSlack) * sizeof(T));
      if (kept > 0) {
        std::memcpy(data, pages_->data(), kept * sizeof(T));
      }
      pages_ = std::move(pages);
      room_ = room;
    }
    return data();
  }

  T* data() const { return static_cast<T*>(pages_->data()); }

 private:
  std::unique_ptr<Pages> pages_;
  size_t room_ = 0;
};

// Chains of the entries of a list that have equal hashes. Entries count from `base()`, which grows
// from list to list, so that whatever is below it is the end of a chain and nothing needs clearing.
class Chains {
 public:
  void Start(size_t count);

  uint32_t base() const { return base_; }
  uint32_t* heads() { return heads_.data(); }
  uint32_t* links() { return links_.data(); }
  // A hash's place in `heads` is its top bits.
  int shift() const { return shift_; }

 private:
  std::vector<uint32_t> heads_;
  Scratch<uint32_t> links_;
  uint32_t base_ = 1;
  uint32_t next_base_ = 1;
  int shift_ = 0;
};

inline Word MixIn(Word hash, Word word) {
  return (((hash << 29) | (hash >> 35)) + word) * 0x9e3779b97f4a7c15;
}

// Terms at work: one plane for each word of their strings, so that a step finds its own with
// vectors. A string can only meet another that the same step has picked, so the hash table is made
// afresh from those few, and no step has an index to keep up.
class Bucket {
 public:
  Bucket(int words, const Loops& loops, const Cutoffs& cutoffs, size_t capacity);

  size_t size() const { return size_; }

  // Moves the list's terms in.
  void Load(RowList& list, ChunkSupply& supply);
  // Moves all terms out, as lists of a size that suits a bucket.
  void Store(std::vector<RowList>& lists, ChunkSupply& supply);

  // Applies the cutoffs of coefficient and weight to every term.
  void Trim();
  // Applies them to the terms that it changes. Throws std::bad_alloc beyond the capacity.
  void Apply(const Steps& steps, const Step& step);
  void KeepLargest(size_t count);
  void ReleaseScratch() { work_ = Work(); }

  Dropped dropped;

  static constexpr size_t kCachedTerms = 2048;

 private:
  struct Work {
    Scratch<uint32_t> picked;
    Scratch<uint32_t> subset;
    Scratch<double> own;
    Scratch<double> partner;
    Scratch<double> sine;
    Chains chains;
  };

  void Map(const Step& step, const int32_t* images, const double* factors);
  void Permute(const Step& step, const int32_t* images, const double* factors, size_t count);
  void Rotate(const Step& step, int generator, const double* factors);
  void FindPartners(const Step& step, const double* factors, size_t count);
  void AddProducts(const uint32_t* parents, size_t count);
  void Transfer(const Step& step, const double* factors);
  void GroupByRest(size_t count, uint32_t* next);

  // Lists the terms that have any of these bits on the step's qubits, in `work_.picked`.
  size_t PickTouched(const Step& step, int bits);
  void Reserve(size_t count);
  // Fills the term's place with the last term.
  void Remove(size_t term);
  // Removes those of the picked terms whose coefficient is 0.
  void RemoveZeros(size_t picked);
  // Sets `mask_` to a Pauli on the step's qubits, or back to 0.
  void ToggleMask(const Step& step, int pauli);
  void WidenSupport(const Step& step);
  bool Keeps(size_t term, double coefficient) const;

  int PauliOn(const Step& step, size_t term) const {
    int pauli = 0;
    for (int i = 0; i < step.width; i++) {
      const int qubit = step.qubits[i];
      pauli |= ((planes_[WordOf(qubit)][term] >> ShiftOf(qubit)) & 3) << (2 * i);
    }
    return pauli;
  }

  void Multiply(const Step& step, size_t term, int pauli) {
    for (int i = 0; i < step.width; i++) {
      const int qubit = step.qubits[i];
      planes_[WordOf(qubit)][term] ^= Word((pauli >> (2 * i)) & 3) << ShiftOf(qubit);
    }
  }

  static int WeightOf(Word word) { return __builtin_popcountll((word | (word >> 1)) & kXBits); }

  const int words_;
  const Loops& loops_;
  const Cutoffs cutoffs_;
  const bool limits_weight_;
  const size_t capacity_;
  size_t size_ = 0;
  size_t room_ = 0;
  // One for each word, and then one for the coefficients.
  std::vector<Scratch<Word>> storage_;
  std::vector<Word*> planes_;
  double* coefficients_ = nullptr;
  // Has every bit that some string has.
  std::vector<Word> support_;
  // All 0 between steps.
  std::vector<Word> mask_;
  Work work_;
};

}  // namespace shotyard::pauli
