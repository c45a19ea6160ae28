#pragma once

// The loops that rows.simd.cc compiles for each instruction set.

#include <cstddef>

#include "native/instruction-set.h"

namespace shotyard::mps {

// A whole number of vectors of any width.
constexpr int kPadding = 8;

// Rows of a complex matrix. Each has `width` real parts, a multiple of kPadding, and then as many
// imaginary parts. Columns beyond the matrix hold zeros.
struct Rows {
  double* data;
  size_t stride;
  int width;
};

// A complex matrix in any layout, to be read one entry at a time.
struct Entries {
  const double* data;
  size_t row_step;
  size_t column_step;
  size_t to_imaginary;
  bool conjugate;
};

// Takes (x, y), which are coordinates `first` and `first + 1`, to (c x - s y, s x + c y).
struct Rotation {
  double c;
  double s;
  int first;
};

// All but `rotate` work on rows `first` to `end - 1`. A vector `v` or `q` is laid out as one row,
// and is zero before column `from`.
struct Kernels {
  // product = left right, summed over `inner` terms.
  void (*multiply)(Entries left, Rows right, int inner, Rows product, int first, int end);
  // x -= (x v^dagger) v. If `tails` is given, it gets each row's squared norm beyond `from`.
  void (*reflect)(Rows rows, int first, int end, const double* v, int from, double* tails);
  // w[i] = v x_i^dagger.
  void (*project)(Rows rows, int first, int end, const double* v, int from, double* w);
  // x_i -= conj(v[i]) q + conj(q[i]) v.
  void (*subtract_pair)(Rows rows, int first, int end, const double* v, const double* q, int from);
  // Applies the rotations, last one first, to real coordinates that are kRotated numbers each.
  void (*rotate)(const Rotation* rotations, size_t count, double* coordinates);
};

constexpr int kRotated = 32;

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const Kernels kKernels)

}  // namespace shotyard::mps
