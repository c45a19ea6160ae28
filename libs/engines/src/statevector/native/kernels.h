#pragma once

// The loops that are compiled for each instruction set. A state is an array of cells. A cell is a
// vector of real parts and then a vector of imaginary parts, so the lowest bits of an amplitude's
// index choose a lane, and the others a cell.

#include <cstdint>

#include "native/instruction-set.h"

namespace shotyard {

constexpr int kMaxTargets = 10;

// As in kernel-program.ts.
enum class GateKind { kDense, kDiagonal, kFlip, kSwap };

// Which parts of a dense matrix are known to be zero.
enum class MatrixForm {
  kComplex,
  kReal,
  // Real where row and column differ in an even number of bits and imaginary elsewhere, like RX.
  kCheckered,
};

// A gate on one block of cells. Masks and strides are in bits of a cell's index within the block.
template <typename Real>
struct BlockGate {
  GateKind kind;
  MatrixForm form;
  int num_targets;
  uint64_t strides[kMaxTargets];
  // For a swap with a lane bit, that bit, and `strides[0]` is the other; else -1.
  int swapped_lane_bit;
  uint64_t cells;
  // The loop visits each cell whose `fixed` bits equal `ones`, and in it the matching lanes.
  uint64_t fixed;
  uint64_t ones;
  int lane_fixed;
  int lane_ones;
  // Dense: the interleaved matrix. Diagonal: cells of factors, where cell i of the block takes
  // number `low_entries[i % 64] + high_entries[i / 64]`.
  const Real* coefficients;
  const uint32_t* low_entries;
  const uint32_t* high_entries;
};

template <typename Real>
struct GateKernels {
  int lane_bits;
  void (*apply)(Real* block, const BlockGate<Real>& gate);
  // Copy between consecutive cells of a block and the cells of a state whose index is within
  // `mask`.
  void (*gather)(Real* block, const Real* state, uint64_t mask);
  void (*scatter)(const Real* block, Real* state, uint64_t mask);
  // 1 for a state of real numbers. Its cells are single vectors, it has no diagonal gates, and its
  // matrices reach `apply` unread, in whatever form that takes.
  int reals_per_amplitude = 2;
};

// The most amplitudes that one call of `pauli_sums` takes.
constexpr int kPauliChunk = 1024;

// Pauli strings that share an X mask, and so the products conj(a[i ^ x]) a[i].
struct PauliGroup {
  uint64_t x;
  // A bit of a cell's index that is 0 in all the cells visited, which are numbered without it. It
  // is above all indices if every cell is visited.
  uint64_t pivot;
  int size;
  // For each string: the bits that give a product its sign, and whether it sums imaginary parts.
  const uint64_t* z;
  const uint8_t* imaginary;
};

// One position's density matrix: the weights of 0 and 1, and the sum of conj(a[0]) a[1].
struct Reduced {
  double zero;
  double one;
  double cross_re;
  double cross_im;
};

template <typename Real>
struct MeasureKernels {
  // The sum of squared moduli.
  double (*weight)(const Real* state, uint64_t cells);
  // Adds each string's signed sum over some cells to `sums`. `cells` is a power of two that
  // divides `first`.
  void (*pauli_sums)(const Real* state, uint64_t first, uint64_t cells, const PauliGroup& group,
                     double* sums);
  // Writes cells `first` to `end` of a projection (see StateVector::Project) on a bit of the cell
  // index. Cells that differ only in that bit are written together, with the lower.
  void (*project)(Real* into, const Real* from, uint64_t first, uint64_t end, uint64_t bit,
                  uint64_t top, const double* bra);
  // What cells `first` to `end`, and those `top` further on, add to the top position's matrix.
  Reduced (*reduce)(const Real* state, uint64_t first, uint64_t end, uint64_t top);
};

template <template <typename> class Kernels>
struct BothPrecisions {
  Kernels<float> single_precision;
  Kernels<double> double_precision;
};

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const BothPrecisions<GateKernels> kGateKernels)
SHOTYARD_DECLARE_FOR_EACH_ISA(extern const BothPrecisions<MeasureKernels> kMeasureKernels)

}  // namespace shotyard
