#include "statevector/native/block-loops.h"
#include "transfer-kernels.h"

namespace shotyard {
namespace {

using Reals = Vector<double>;

// The layout of a matrix, as in tiles.ts.
constexpr int kTileRows = 3;

struct Tile {
  int32_t rows[kTileRows];
  int32_t num_columns;
};

struct Column {
  int32_t index;
  double weights[kTileRows];
};

// So many groups share each weight. Their 12 sums keep the multipliers busy, and fit in registers.
constexpr int kGroups = 4;

using Inputs = Reals[kGroups];

SHOTYARD_INLINE const Tile* ApplyTile(const Tile* tile, const Inputs* in, Reals* const* groups,
                                      const uint64_t* offsets) {
  Reals sums[kTileRows][kGroups];
  SHOTYARD_UNROLL
  for (int i = 0; i < kTileRows * kGroups; i++) {
    sums[i / kGroups][i % kGroups] = Reals{};
  }
  const Column* column = reinterpret_cast<const Column*>(tile + 1);
  for (const Column* end = column + tile->num_columns; column < end; column++) {
    const Inputs& values = in[column->index];
    SHOTYARD_UNROLL
    for (int group = 0; group < kGroups; group++) {
      SHOTYARD_UNROLL
      for (int row = 0; row < kTileRows; row++) {
        sums[row][group] += Broadcast(column->weights[row]) * values[group];
      }
    }
  }
  SHOTYARD_UNROLL
  for (int row = 0; row < kTileRows; row++) {
    const uint64_t offset = offsets[tile->rows[row]];
    SHOTYARD_UNROLL
    for (int group = 0; group < kGroups; group++) {
      groups[group][offset] = sums[row][group];
    }
  }
  return reinterpret_cast<const Tile*>(column);
}

// In a block of fewer than kGroups groups some are taken twice, and get the same result twice.
void ApplyTiles(Reals* block, const BlockGate<double>& gate) {
  const int size = 1 << gate.num_targets;
  const int num_tiles = static_cast<int>(gate.coefficients[0]);
  const Tile* first = reinterpret_cast<const Tile*>(gate.coefficients + 1);
  const uint64_t free_bits = (gate.cells - 1) & ~gate.fixed;
  uint64_t offsets[1 << kMaxTargets];
  FillOffsets(gate, gate.num_targets, offsets);
  Inputs in[1 << kMaxTargets];
  uint64_t index = 0;
  do {
    Reals* groups[kGroups];
    SHOTYARD_UNROLL
    for (int group = 0; group < kGroups; group++) {
      groups[group] = block + index;
      index = (index - free_bits) & free_bits;
    }
    for (int column = 0; column < size; column++) {
      const uint64_t offset = offsets[column];
      SHOTYARD_UNROLL
      for (int group = 0; group < kGroups; group++) {
        in[column][group] = groups[group][offset];
      }
    }
    const Tile* tile = first;
    for (int i = 0; i < num_tiles; i++) {
      tile = ApplyTile(tile, in, groups, offsets);
    }
  } while (index != 0);
}

template <int kBit>
void SwapWithLaneBit(Reals* block, const BlockGate<double>& gate) {
  Reals* upper = block + gate.strides[0];
  ForEachGroup(gate, [&](uint64_t index) {
    const Reals a = block[index];
    const Reals b = upper[index];
    block[index] = Shuffle<double, LaneHalves<double, kBit, 0>>(a, b);
    upper[index] = Shuffle<double, LaneHalves<double, kBit, 1>>(a, b);
  });
}

void Apply(double* data, const BlockGate<double>& gate) {
  Reals* block = reinterpret_cast<Reals*>(data);
  if (gate.swapped_lane_bit >= 0) {
    WithConstant<kLaneBits<double>>(gate.swapped_lane_bit, [&](auto bit) {
      SwapWithLaneBit<decltype(bit)::value>(block, gate);
    });
  } else if (gate.coefficients[0] > 0) {
    ApplyTiles(block, gate);
  }
}

void Gather(double* block, const double* state, uint64_t mask) {
  Reals* into = reinterpret_cast<Reals*>(block);
  const Reals* from = reinterpret_cast<const Reals*>(state);
  ForEachWithin(mask, from, [&](uint64_t index) { *into++ = from[index]; });
}

void Scatter(const double* block, double* state, uint64_t mask) {
  const Reals* from = reinterpret_cast<const Reals*>(block);
  Reals* into = reinterpret_cast<Reals*>(state);
  ForEachWithin(mask, into, [&](uint64_t index) { into[index] = *from++; });
}

}  // namespace

const GateKernels<double> SHOTYARD_ISA::kTransferKernels = {kLaneBits<double>, Apply, Gather,
                                                            Scatter, 1};

}  // namespace shotyard
