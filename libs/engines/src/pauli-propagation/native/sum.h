#pragma once

#include <vector>

#include "loops.h"
#include "rows.h"
#include "window.h"

namespace shotyard::pauli {

// A sum of distinct Pauli strings. Beyond its capacity it throws std::bad_alloc, and is of no
// further use. How it is cut into buckets never depends on the number of threads.
class Sum {
 public:
  Sum(const Loops& loops, int words, size_t capacity);

  int words() const { return pool_.words(); }
  size_t size() const;
  // Of the latest `Run`.
  const Dropped& dropped() const { return dropped_; }
  size_t peak() const { return peak_; }

  // `fill(row)` writes each row in turn.
  template <typename Fill>
  void Add(size_t count, Fill fill) {
    ChunkSupply supply(pool_);
    for (size_t term = 0; term < count; term++) {
      if (term % kListTerms == 0) {
        lists_.emplace_back();
      }
      fill(lists_.back().Append(supply, words() + 1));
    }
  }

  template <typename Visit>
  void ForEachRow(Visit visit) const {
    for (const RowList& list : lists_) {
      list.ForEachChunk(pool_, [&](const Word* rows, size_t count) {
        for (size_t i = 0; i < count; i++) {
          visit(rows + i * (words() + 1));
        }
      });
    }
  }

  void Run(const Steps& steps, const Cutoffs& cutoffs, int threads);
  void Clear();

 private:
  static constexpr size_t kListTerms = 4096;

  // These give the step at which they stopped. The first of them to be called trims the terms.
  size_t RunWhole(const Steps& steps, size_t first, const Cutoffs& cutoffs);
  size_t RunWindow(const Steps& steps, size_t first, const Cutoffs& cutoffs, int threads);

  std::vector<const Word*> Sample() const;
  // Bucket b is then the lists b, b + `buckets`, and so on.
  void Scatter(const Window& window, size_t buckets, int threads);

  const Loops& loops_;
  const size_t capacity_;
  ChunkPool pool_;
  std::vector<RowList> lists_;
  Dropped dropped_;
  size_t peak_ = 0;
  bool is_trimmed_ = false;
};

}  // namespace shotyard::pauli
