#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels.h"
#include "native/pages.h"
#include "native/thread-pool.h"

namespace shotyard::mps {

// What does the arithmetic. Threads take whole rows, so their number changes no result.
struct Machine {
  const Kernels& kernels;
  int threads;

  // Calls `body(first, end)` on parts of a range of rows, each of which takes `products` complex
  // products. Waking a thread pays only for a large range.
  template <typename Body>
  void ForRows(int first, int end, int64_t products, Body body) const {
    constexpr int kRowsOfTask = 32;
    constexpr int64_t kLeastShared = 1 << 18;
    if (end - first <= kRowsOfTask || (end - first) * products < kLeastShared) {
      return body(first, end);
    }
    ForEachRange(end - first, kRowsOfTask, threads,
                 [&](uint64_t from, uint64_t to) { body(first + from, first + to); });
  }
};

// How a matrix lies in a JavaScript array, which is row-major with (re, im) pairs.
enum class Stored { kAsIs, kTransposed };

// A complex matrix as the kernels like it, at first all zeros.
class Planes {
 public:
  Planes(int rows, int columns);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double* re(int row) const { return view_.data + row * view_.stride; }
  double* im(int row) const { return re(row) + view_.width; }
  Rows view() const { return view_; }
  Entries entries() const { return {view_.data, view_.stride, 1, size_t(view_.width), false}; }
  Entries adjoint() const { return {view_.data, 1, view_.stride, size_t(view_.width), true}; }

  void Read(const double* pairs, Stored stored);
  void Write(double* pairs, Stored stored, double scale = 1) const;
  // The squared norm of a row, from a column on.
  double Weight(int row, int from = 0) const;
  void SetProduct(const Machine& machine, Entries left, const Planes& right);

 private:
  Pages pages_;
  Rows view_;
  int rows_;
  int columns_;
};

// A product of Householder reflections of row vectors. Reflection j is 1 - v^dagger v, where v is
// row j of `vectors` and is zero before column `j + offset`.
struct Reflections {
  Planes vectors;
  int offset;
  int count = 0;

  // Adds the reflection that clears a row beyond the next column, and gives its vector.
  const double* Add(const Planes& matrix, int row);
  // Applies all of them, last one first. `is_identity` says that the rows are unit vectors.
  void Undo(const Machine& machine, Planes& matrix, bool is_identity = false) const;
};

}  // namespace shotyard::mps
