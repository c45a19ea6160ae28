#include "pass.h"

#include <algorithm>

#include "native/thread-pool.h"
#include "state-vector.h"

namespace shotyard {
namespace {

void Expect(bool condition) {
  if (!condition) {
    throw std::logic_error("A kernel program is malformed.");
  }
}

// Spreads the low bits of `value` over the bits of `mask`.
uint64_t Deposit(uint64_t value, uint64_t mask) {
  uint64_t result = 0;
  for (; value != 0; value >>= 1, mask &= mask - 1) {
    result |= (value & 1) * (mask & -mask);
  }
  return result;
}

// Fills `sums[i]`, for i below 2^bits, with the sum of `weights[b]` over the bits b of i.
void SubsetSums(const uint32_t* weights, int bits, uint32_t* sums) {
  sums[0] = 0;
  for (int bit = 0; bit < bits; bit++) {
    for (uint64_t below = 0; below < Bit(bit); below++) {
      sums[Bit(bit) + below] = sums[below] + weights[bit];
    }
  }
}

MatrixForm FormOf(const double* matrix, int size) {
  bool real = true;
  bool checkered = true;
  for (int i = 0; i < size * size && (real || checkered); i++) {
    const bool odd = __builtin_parity(i);
    real = real && matrix[2 * i + 1] == 0;
    checkered = checkered && matrix[2 * i + (odd ? 0 : 1)] == 0;
  }
  return real ? MatrixForm::kReal : checkered ? MatrixForm::kCheckered : MatrixForm::kComplex;
}

}  // namespace

template <typename Real>
Pass<Real>::Pass(CodeReader& reader, Span<double> coefficients, const GateKernels<Real>& kernels,
                 int width_before)
    : reader_(reader),
      coefficients_(coefficients),
      kernels_(kernels),
      lane_bits_(kernels.lane_bits),
      reals_per_cell_(kernels.reals_per_amplitude * Bit(kernels.lane_bits)),
      width_before_(width_before) {
  width_ = reader.Next();
  Expect(width_ >= width_before);
  const Span<int32_t> positions = reader.NextList();
  for (size_t i = 0; i < positions.size; i++) {
    block_mask_ |= StateBit(positions[i]);
  }
  for (int position = width_before; position < width_; position++) {
    Expect(BlockBit(position) != 0);
  }
  num_gates_ = reader.Next();
}

template <typename Real>
uint64_t Pass<Real>::StateBit(int position) const {
  Expect(position >= 0 && position < width_);
  return Bit(position) >> lane_bits_;
}

template <typename Real>
uint64_t Pass<Real>::BlockBit(int position) const {
  return block_mask_ & StateBit(position) ? BlockCells(position) : 0;
}

template <typename Real>
uint64_t Pass<Real>::BlockCells(int width) const {
  return Bit(__builtin_popcountll(block_mask_ & (Bit(width - lane_bits_) - 1)));
}

template <typename Real>
const double* Pass<Real>::Coefficients(size_t offset, size_t count) const {
  Expect(offset <= coefficients_.size && count <= coefficients_.size - offset);
  return coefficients_.data + offset;
}

template <typename Real>
void Pass<Real>::ReadGate(Prepared& into) {
  BlockGate<Real>& gate = into.gate;
  gate = {};
  gate.swapped_lane_bit = -1;
  gate.kind = static_cast<GateKind>(reader_.Next());
  const size_t offset = reader_.Next();
  const Span<int32_t> targets = reader_.NextList();
  Expect(targets.size <= kMaxTargets);
  gate.cells = BlockCells(width_);
  SetControls(reader_.NextList(), into);
  into.outer_strides.clear();
  if (gate.kind == GateKind::kDiagonal) {
    SetDiagonal(targets, offset, into);
  } else {
    SetTargets(targets, gate);
  }
  if (gate.kind == GateKind::kDense) {
    SetMatrix(offset, into);
  }
  Expect(gate.fixed < gate.cells);
}

template <typename Real>
void Pass<Real>::SetControls(Span<int32_t> controls, Prepared& into) const {
  into.outer_fixed = 0;
  into.outer_ones = 0;
  for (size_t i = 0; i < controls.size; i++) {
    const int position = controls[i] >> 1;
    const int state = controls[i] & 1;
    if (StateBit(position) == 0) {
      into.gate.lane_fixed |= 1 << position;
      into.gate.lane_ones |= state << position;
    } else if (const uint64_t bit = BlockBit(position)) {
      into.gate.fixed |= bit;
      into.gate.ones |= state * bit;
    } else {
      into.outer_fixed |= StateBit(position);
      into.outer_ones |= state * StateBit(position);
    }
  }
}

template <typename Real>
void Pass<Real>::SetTargets(Span<int32_t> targets, BlockGate<Real>& gate) const {
  for (size_t i = 0; i < targets.size; i++) {
    if (i == 0 && gate.kind == GateKind::kSwap && StateBit(targets[i]) == 0) {
      gate.swapped_lane_bit = targets[i];
      continue;
    }
    const uint64_t stride = BlockBit(targets[i]);
    Expect(stride != 0);
    gate.strides[gate.num_targets++] = stride;
    gate.fixed |= stride;
  }
  Expect(gate.num_targets > 0);
}

template <typename Real>
void Pass<Real>::SetMatrix(size_t offset, Prepared& into) const {
  const int size = 1 << into.gate.num_targets;
  const bool is_complex = kernels_.reals_per_amplitude == 2;
  const size_t count = is_complex ? 2 * size * size : 1;
  const double* matrix = Coefficients(offset, count);
  into.gate.form = is_complex ? FormOf(matrix, size) : MatrixForm::kReal;
  if constexpr (std::is_same_v<Real, double>) {
    into.gate.coefficients = matrix;
  } else {
    Real* rounded = static_cast<Real*>(into.coefficients.Reserve(count * sizeof(Real)));
    std::copy_n(matrix, count, rounded);
    into.gate.coefficients = rounded;
  }
}

// Lays the table out as cells, numbered by the targets that are not lane bits: first those in the
// block, so that the part that one block uses is contiguous.
template <typename Real>
void Pass<Real>::SetDiagonal(Span<int32_t> targets, size_t offset, Prepared& into) const {
  const double* table = Coefficients(offset, 2 * Bit(targets.size));
  uint32_t source_of_lane_bit[8] = {};
  uint32_t source_of_table_bit[kMaxTargets] = {};
  uint32_t entry_of_block_bit[64] = {};
  int table_bits = 0;
  for (size_t i = 0; i < targets.size; i++) {
    if (StateBit(targets[i]) == 0) {
      source_of_lane_bit[targets[i]] = 1 << i;
    } else if (const uint64_t bit = BlockBit(targets[i])) {
      entry_of_block_bit[__builtin_ctzll(bit)] = 1 << table_bits;
      source_of_table_bit[table_bits++] = 1 << i;
    }
  }
  for (size_t i = 0; i < targets.size; i++) {
    if (const uint64_t bit = StateBit(targets[i]) & ~block_mask_) {
      into.outer_strides.emplace_back(bit, Bit(table_bits));
      source_of_table_bit[table_bits++] = 1 << i;
    }
  }

  uint32_t lane_sources[1 << 8];
  uint32_t cell_sources[1 << kMaxTargets];
  SubsetSums(source_of_lane_bit, lane_bits_, lane_sources);
  SubsetSums(source_of_table_bit, table_bits, cell_sources);
  const size_t bytes = Bit(table_bits) * reals_per_cell_ * sizeof(Real);
  Real* factors = static_cast<Real*>(into.coefficients.Reserve(bytes));
  into.gate.coefficients = factors;
  const uint64_t lanes = Bit(lane_bits_);
  for (uint64_t cell = 0; cell < Bit(table_bits); cell++, factors += reals_per_cell_) {
    for (uint64_t lane = 0; lane < lanes; lane++) {
      const double* entry = table + 2 * (cell_sources[cell] + lane_sources[lane]);
      factors[lane] = static_cast<Real>(entry[0]);
      factors[lanes + lane] = static_cast<Real>(entry[1]);
    }
  }

  const int block_bits = __builtin_ctzll(into.gate.cells);
  const int high_bits = std::max(block_bits - 6, 0);
  into.entries.resize(64 + Bit(high_bits));
  SubsetSums(entry_of_block_bit, block_bits - high_bits, &into.entries[0]);
  SubsetSums(entry_of_block_bit + 6, high_bits, &into.entries[64]);
  into.gate.low_entries = &into.entries[0];
  into.gate.high_entries = &into.entries[64];
}

template <typename Real>
void Pass<Real>::Apply(const Prepared& prepared, Real* block, uint64_t outer) const {
  if ((outer & prepared.outer_fixed) != prepared.outer_ones) {
    return;
  }
  BlockGate<Real> gate = prepared.gate;
  for (const auto& [bit, stride] : prepared.outer_strides) {
    gate.coefficients += outer & bit ? stride * reals_per_cell_ : 0;
  }
  kernels_.apply(block, gate);
}

template <typename Real>
void Pass<Real>::Run(Real* state, int threads) {
  if (BlockCells(width_) < Bit(width_ - lane_bits_)) {
    return RunInBlocks(state, threads);
  }
  const uint64_t reals = kernels_.reals_per_amplitude;
  std::fill(state + reals * Bit(width_before_), state + reals * Bit(width_), Real{0});
  Prepared prepared;
  for (int i = 0; i < num_gates_; i++) {
    ReadGate(prepared);
    Apply(prepared, state, 0);
  }
}

// A block is copied out and back. In place, its cells would lie a power of two apart and compete
// for the same few cache sets.
template <typename Real>
void Pass<Real>::RunInBlocks(Real* state, int threads) {
  std::vector<Prepared> gates(num_gates_);
  for (Prepared& prepared : gates) {
    ReadGate(prepared);
  }
  const uint64_t outer_mask = (Bit(width_ - lane_bits_) - 1) & ~block_mask_;
  const uint64_t filled_mask = (Bit(width_before_ - lane_bits_) - 1) & block_mask_;
  const size_t filled_reals = BlockCells(width_before_) * reals_per_cell_;
  const size_t reals = BlockCells(width_) * reals_per_cell_;
  ParallelFor(Bit(__builtin_popcountll(outer_mask)), threads, [&](uint64_t number) {
    thread_local Pages scratch;
    const size_t bytes = std::max(reals * sizeof(Real), Pages::kHugePage);
    Real* block = static_cast<Real*>(scratch.Reserve(bytes));
    const uint64_t outer = Deposit(number, outer_mask);
    Real* origin = state + outer * reals_per_cell_;
    kernels_.gather(block, origin, filled_mask);
    std::fill(block + filled_reals, block + reals, Real{0});
    for (const Prepared& prepared : gates) {
      Apply(prepared, block, outer);
    }
    kernels_.scatter(block, origin, block_mask_);
  });
}

template class Pass<float>;
template class Pass<double>;

}  // namespace shotyard
