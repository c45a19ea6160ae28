#pragma once

// Arithmetic on the rows from `first` up to `end` of some columns. See ../kernels/kernel.ts.

#include <cstddef>

#include "native/instruction-set.h"

namespace shotyard {
namespace subspace {

struct Columns {
  double* const* starts;
  size_t count;
};

// `combine` works on so many rows at a time, and its scratch holds them for each column of `to`.
constexpr size_t kStripRows = 256;

struct Loops {
  // Adds to `sums`.
  void (*dots)(Columns left, Columns right, size_t first, size_t end, double* sums);
  void (*combine)(Columns from, const double* weights, Columns to, size_t first, size_t end,
                  double* scratch);
};

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const Loops kLoops)

}  // namespace subspace
}  // namespace shotyard
