#include "block-loops.h"
#include "cell.h"
#include "kernels.h"

namespace shotyard {
namespace {

// Stores to all lanes.
template <typename Real>
struct EveryLane {
  SHOTYARD_INLINE void operator()(Cell<Real>& into, const Cell<Real>& value) const {
    Store(into, value);
  }
};

// Stores to the lanes in which a gate's controls hold.
template <typename Real>
struct ControlledLanes {
  explicit ControlledLanes(const BlockGate<Real>& gate) {
    for (int lane = 0; lane < kLanes<Real>; lane++) {
      mask[lane] = (lane & gate.lane_fixed) == gate.lane_ones ? -1 : 0;
    }
  }

  SHOTYARD_INLINE void operator()(Cell<Real>& into, const Cell<Real>& value) const {
    into.re = Blend<Real>(mask, value.re, into.re);
    into.im = Blend<Real>(mask, value.im, into.im);
  }

  Mask<Real> mask = {};
};

// One row of a matrix times a column of amplitudes, without the terms that kForm says are zero.
template <typename Real, int kSize, MatrixForm kForm>
SHOTYARD_INLINE Cell<Real> RowTimes(int row, const Cell<Real>* entries, const Cell<Real>* in) {
  Cell<Real> sum = {entries[row].re * in[row].re, entries[row].re * in[row].im};
  SHOTYARD_UNROLL
  for (int col = 0; col < kSize; col++) {
    const bool odd = kForm == MatrixForm::kCheckered && __builtin_parity(row ^ col);
    if (col != row && !odd) {
      sum.re += entries[col].re * in[col].re;
      sum.im += entries[col].re * in[col].im;
    }
    if (kForm == MatrixForm::kComplex || odd) {
      sum.re -= entries[col].im * in[col].im;
      sum.im += entries[col].im * in[col].re;
    }
  }
  return sum;
}

template <typename Real, int kTargets, MatrixForm kForm, typename Lanes>
void ApplySmallMatrix(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  constexpr int kSize = 1 << kTargets;
  uint64_t offsets[kSize];
  FillOffsets(gate, kTargets, offsets);
  Cell<Real> matrix[kSize * kSize];
  for (int i = 0; i < kSize * kSize; i++) {
    Store(matrix[i], BroadcastCell(gate.coefficients[2 * i], gate.coefficients[2 * i + 1]));
  }
  ForEachGroup(gate, [&](uint64_t index) {
    Cell<Real>* group = block + index;
    Cell<Real> in[kSize];
    SHOTYARD_UNROLL
    for (int col = 0; col < kSize; col++) {
      Store(in[col], group[offsets[col]]);
    }
    SHOTYARD_UNROLL
    for (int row = 0; row < kSize; row++) {
      store(group[offsets[row]], RowTimes<Real, kSize, kForm>(row, matrix + row * kSize, in));
    }
  });
}

// Gauss's product: with s = p (a + b), (p + iq)(a + ib) is s - (p + q) b + i (s + (q - p) a). That
// is three multiplications for each entry in place of four, and multiplying is all that limits
// this.
template <typename Real, typename Lanes>
void ApplyComplexPair(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  constexpr int kSize = 4;
  uint64_t offsets[kSize];
  FillOffsets(gate, 2, offsets);
  Vector<Real> shared[kSize * kSize];
  Vector<Real> to_re[kSize * kSize];
  Vector<Real> to_im[kSize * kSize];
  for (int i = 0; i < kSize * kSize; i++) {
    const Real* entry = gate.coefficients + 2 * i;
    shared[i] = Broadcast(entry[0]);
    to_re[i] = Broadcast(entry[0] + entry[1]);
    to_im[i] = Broadcast(entry[1] - entry[0]);
  }
  ForEachGroup(gate, [&](uint64_t index) {
    Cell<Real>* group = block + index;
    Cell<Real> in[kSize];
    SHOTYARD_UNROLL
    for (int col = 0; col < kSize; col++) {
      Store(in[col], group[offsets[col]]);
    }
    SHOTYARD_UNROLL
    for (int row = 0; row < kSize; row++) {
      Vector<Real> sum = shared[row * kSize] * (in[0].re + in[0].im);
      SHOTYARD_UNROLL
      for (int col = 1; col < kSize; col++) {
        sum += shared[row * kSize + col] * (in[col].re + in[col].im);
      }
      Cell<Real> out = {sum, sum};
      SHOTYARD_UNROLL
      for (int col = 0; col < kSize; col++) {
        out.re -= to_re[row * kSize + col] * in[col].im;
        out.im += to_im[row * kSize + col] * in[col].re;
      }
      store(group[offsets[row]], out);
    }
  });
}

// For two targets or more. Four rows at a time keep the multipliers busy.
template <typename Real, typename Lanes>
void ApplyLargeMatrix(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  constexpr int kRows = 4;
  const int size = 1 << gate.num_targets;
  const Real* matrix = gate.coefficients;
  uint64_t offsets[1 << kMaxTargets];
  FillOffsets(gate, gate.num_targets, offsets);
  Cell<Real> in[1 << kMaxTargets];
  ForEachGroup(gate, [&](uint64_t index) {
    for (int col = 0; col < size; col++) {
      Store(in[col], block[index + offsets[col]]);
    }
    for (int first = 0; first < size; first += kRows) {
      Cell<Real> sums[kRows] = {};
      for (int col = 0; col < size; col++) {
        SHOTYARD_UNROLL
        for (int row = 0; row < kRows; row++) {
          const Real* entry = matrix + 2 * ((first + row) * size + col);
          AddProduct(sums[row], BroadcastCell(entry[0], entry[1]), in[col]);
        }
      }
      SHOTYARD_UNROLL
      for (int row = 0; row < kRows; row++) {
        store(block[index + offsets[first + row]], sums[row]);
      }
    }
  });
}

template <typename Real, typename Lanes>
void ApplyMatrix(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  if (gate.num_targets > 2) {
    return ApplyLargeMatrix(block, gate, store);
  }
  WithConstant<3>(static_cast<int>(gate.form), [&](auto form) {
    constexpr MatrixForm kForm = static_cast<MatrixForm>(decltype(form)::value);
    if (gate.num_targets == 1) {
      ApplySmallMatrix<Real, 1, kForm>(block, gate, store);
    } else if constexpr (kForm == MatrixForm::kComplex) {
      ApplyComplexPair(block, gate, store);
    } else {
      ApplySmallMatrix<Real, 2, kForm>(block, gate, store);
    }
  });
}

template <typename Real, typename Lanes>
void ApplyDiagonal(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  const Cell<Real>* factors = AsCells(gate.coefficients);
  const uint32_t* low = gate.low_entries;
  const uint32_t* high = gate.high_entries;
  ForEachGroup(gate, [&](uint64_t index) {
    store(block[index], Multiply(factors[low[index % 64] + high[index / 64]], block[index]));
  });
}

template <typename Real, typename Lanes>
void Exchange(Cell<Real>* first, Cell<Real>* second, const BlockGate<Real>& gate, Lanes store) {
  ForEachGroup(gate, [&](uint64_t index) {
    const Cell<Real> a = Load(first[index]);
    const Cell<Real> b = Load(second[index]);
    store(first[index], b);
    store(second[index], a);
  });
}

template <typename Real, int kBit>
void SwapWithLaneBit(Cell<Real>* block, const BlockGate<Real>& gate) {
  using Zeros = LaneHalves<Real, kBit, 0>;
  using Ones = LaneHalves<Real, kBit, 1>;
  Cell<Real>* upper = block + gate.strides[0];
  ForEachGroup(gate, [&](uint64_t index) {
    const Cell<Real> a = Load(block[index]);
    const Cell<Real> b = Load(upper[index]);
    Store(block[index], {Shuffle<Real, Zeros>(a.re, b.re), Shuffle<Real, Zeros>(a.im, b.im)});
    Store(upper[index], {Shuffle<Real, Ones>(a.re, b.re), Shuffle<Real, Ones>(a.im, b.im)});
  });
}

template <typename Real, typename Lanes>
void ApplyInLanes(Cell<Real>* block, const BlockGate<Real>& gate, Lanes store) {
  switch (gate.kind) {
    case GateKind::kDense:
      return ApplyMatrix(block, gate, store);
    case GateKind::kDiagonal:
      return ApplyDiagonal(block, gate, store);
    case GateKind::kFlip:
      return Exchange(block, block + gate.strides[0], gate, store);
    case GateKind::kSwap:
      return Exchange(block + gate.strides[0], block + gate.strides[1], gate, store);
  }
}

template <typename Real>
void Apply(Real* data, const BlockGate<Real>& gate) {
  Cell<Real>* block = AsCells(data);
  if (gate.swapped_lane_bit >= 0) {
    WithConstant<kLaneBits<Real>>(gate.swapped_lane_bit, [&](auto bit) {
      SwapWithLaneBit<Real, decltype(bit)::value>(block, gate);
    });
  } else if (gate.lane_fixed != 0) {
    ApplyInLanes(block, gate, ControlledLanes<Real>(gate));
  } else {
    ApplyInLanes(block, gate, EveryLane<Real>());
  }
}

template <typename Real>
void Gather(Real* block, const Real* state, uint64_t mask) {
  Cell<Real>* into = AsCells(block);
  const Cell<Real>* from = AsCells(state);
  ForEachWithin(mask, from, [&](uint64_t index) { Store(*into++, from[index]); });
}

template <typename Real>
void Scatter(const Real* block, Real* state, uint64_t mask) {
  const Cell<Real>* from = AsCells(block);
  Cell<Real>* into = AsCells(state);
  ForEachWithin(mask, into, [&](uint64_t index) { Store(into[index], *from++); });
}

template <typename Real>
constexpr GateKernels<Real> kKernels = {kLaneBits<Real>, Apply<Real>, Gather<Real>, Scatter<Real>};

}  // namespace

const BothPrecisions<GateKernels> SHOTYARD_ISA::kGateKernels = {kKernels<float>, kKernels<double>};

}  // namespace shotyard
