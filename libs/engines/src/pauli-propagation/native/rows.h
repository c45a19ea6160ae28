#pragma once

#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "../../native/pages.h"
#include "steps.h"

namespace shotyard::pauli {

// Terms at rest are rows: a string's words, then the bits of its coefficient. They lie in chunks,
// and a chunk that has been read is used again at once, so moving all terms takes no second copy.

class ChunkPool {
 public:
  explicit ChunkPool(int words);

  int words() const { return words_; }
  size_t rows_per_chunk() const { return rows_per_chunk_; }

  // These two may be called from any thread.
  void Lend(std::vector<Word*>& into);
  void TakeBack(std::vector<Word*>& chunks, size_t keep);

  // Returns all memory to the system. No chunk may be in use.
  void Clear();

 private:
  void AddSlab();

  const int words_;
  const size_t rows_per_chunk_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Pages>> slabs_;
  std::vector<Word*> free_;
  size_t chunks_ = 0;
};

// One thread's spare chunks, which save it most visits to the pool.
class ChunkSupply {
 public:
  explicit ChunkSupply(ChunkPool& pool) : pool(pool) {}
  ChunkSupply(const ChunkSupply&) = delete;
  ~ChunkSupply() { pool.TakeBack(spare_, 0); }

  Word* Take();
  void Give(Word* chunk);

  ChunkPool& pool;

 private:
  std::vector<Word*> spare_;
};

inline double CoefficientOf(const Word* row, int words) {
  double coefficient;
  std::memcpy(&coefficient, row + words, sizeof(double));
  return coefficient;
}

inline void SetCoefficient(Word* row, int words, double coefficient) {
  std::memcpy(row + words, &coefficient, sizeof(double));
}

class RowList {
 public:
  size_t size() const { return size_; }

  const Word* Row(size_t index, const ChunkPool& pool) const {
    const size_t rows = pool.rows_per_chunk();
    return chunks_[index / rows] + index % rows * (pool.words() + 1);
  }

  // Room for one more row, of `stride` words.
  Word* Append(ChunkSupply& supply, int stride) {
    if (next_ == end_) {
      next_ = chunks_.emplace_back(supply.Take());
      end_ = next_ + supply.pool.rows_per_chunk() * stride;
    }
    size_++;
    next_ += stride;
    return next_ - stride;
  }

  // Calls `visit(rows, count)` for each chunk.
  template <typename Visit>
  void ForEachChunk(const ChunkPool& pool, Visit visit) const {
    const size_t rows = pool.rows_per_chunk();
    for (size_t i = 0; i < chunks_.size(); i++) {
      if (i + 1 < chunks_.size()) {
        __builtin_prefetch(chunks_[i + 1]);
      }
      visit(chunks_[i], i + 1 < chunks_.size() ? rows : size_ - i * rows);
    }
  }

  // The same, and empties the list as it goes.
  template <typename Visit>
  void Drain(ChunkSupply& supply, Visit visit) {
    ForEachChunk(supply.pool, [&](Word* rows, size_t count) {
      visit(rows, count);
      supply.Give(rows);
    });
    *this = RowList();
  }

 private:
  Word* next_ = nullptr;
  Word* end_ = nullptr;
  size_t size_ = 0;
  std::vector<Word*> chunks_;
};

// Calls `body` with the number of words, as a compile-time constant where it is small.
template <typename Body>
void WithWords(int words, Body body) {
  switch (words) {
    case 1:
      return body(std::integral_constant<int, 1>());
    case 2:
      return body(std::integral_constant<int, 2>());
    case 3:
      return body(std::integral_constant<int, 3>());
    case 4:
      return body(std::integral_constant<int, 4>());
    default:
      return body(words);
  }
}

// One item for each word. Where their number is a constant it is a copy, which stores cannot alias.
template <typename T, typename Words>
struct Local {
  explicit Local(const T* given) { std::memcpy(items, given, sizeof(items)); }
  T operator[](int word) const { return items[word]; }
  T items[Words::value];
};

template <typename T>
struct Local<T, int> {
  explicit Local(const T* given) : items(given) {}
  T operator[](int word) const { return items[word]; }
  const T* items;
};

}  // namespace shotyard::pauli
