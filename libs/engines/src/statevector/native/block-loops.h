#pragma once

// Ways through the cells of a block or a state, whatever a cell holds.

#include "kernels.h"
#include "native/vector.h"

namespace shotyard {
namespace {

// Calls `visit` with the index of each cell in which the targets are 0 and the controls hold.
template <typename Real, typename Visit>
SHOTYARD_INLINE void ForEachGroup(const BlockGate<Real>& gate, Visit visit) {
  const uint64_t cells = gate.cells;
  const uint64_t fixed = gate.fixed;
  const uint64_t ones = gate.ones;
  for (uint64_t free = 0; free < cells; free = ((free | fixed) + 1) & ~fixed) {
    visit(free | ones);
  }
}

template <typename Real>
SHOTYARD_INLINE void FillOffsets(const BlockGate<Real>& gate, int targets, uint64_t* offsets) {
  offsets[0] = 0;
  for (int target = 0; target < targets; target++) {
    for (int below = 0; below < 1 << target; below++) {
      offsets[(1 << target) + below] = offsets[below] + gate.strides[target];
    }
  }
}

// From a pair of cells, the amplitudes whose lane bit is kValue. That bit then tells the two apart.
template <typename Real, int kBit, int kValue>
struct LaneHalves {
  static constexpr int Source(int lane) {
    return (lane >> kBit & 1) * kLanes<Real> + (lane & ~(1 << kBit)) + (kValue << kBit);
  }
};

// Calls `visit` with each index within `mask`, ascending. The processor cannot guess the jumps
// between them, so it is told of each some way ahead.
template <typename Item, typename Visit>
SHOTYARD_INLINE void ForEachWithin(uint64_t mask, const Item* state, Visit visit) {
  constexpr int kCellsAhead = 2048 / sizeof(Item);
  uint64_t ahead = 0;
  for (int step = 0; step < kCellsAhead; step++) {
    ahead = (ahead - mask) & mask;
  }
  uint64_t index = 0;
  do {
    __builtin_prefetch(&state[ahead]);
    if (sizeof(Item) > 64) {
      __builtin_prefetch(reinterpret_cast<const char*>(&state[ahead]) + 64);
    }
    visit(index);
    ahead = (ahead - mask) & mask;
    index = (index - mask) & mask;
  } while (index != 0);
}

}  // namespace
}  // namespace shotyard
