#include "loops.h"

#include "native/vector.h"

namespace shotyard {
namespace subspace {
namespace {

using Lanes = Vector<double>;

// Vectors in flight, to hide the latency of an addition.
constexpr size_t kChains = 4;
constexpr size_t kStep = kChains * kLanes<double>;

SHOTYARD_INLINE Lanes Load(const double* from, size_t chain) {
  Lanes lanes;
  __builtin_memcpy(&lanes, from + chain * kLanes<double>, sizeof(lanes));
  return lanes;
}

double Dot(const double* left, const double* right, size_t first, size_t end) {
  Lanes chains[kChains] = {};
  size_t row = first;
  for (; row + kStep <= end; row += kStep) {
    SHOTYARD_UNROLL
    for (size_t chain = 0; chain < kChains; chain++) {
      chains[chain] += Load(left + row, chain) * Load(right + row, chain);
    }
  }
  const Lanes lanes = (chains[0] + chains[1]) + (chains[2] + chains[3]);
  double sum = 0;
  for (int lane = 0; lane < kLanes<double>; lane++) {
    sum += lanes[lane];
  }
  for (; row < end; row++) {
    sum += left[row] * right[row];
  }
  return sum;
}

void Dots(Columns left, Columns right, size_t first, size_t end, double* sums) {
  for (size_t i = 0; i < left.count; i++) {
    for (size_t j = 0; j < right.count; j++) {
      sums[i * right.count + j] += Dot(left.starts[i], right.starts[j], first, end);
    }
  }
}

// Weight i is `weights[i * stride]`.
void WeightedSum(Columns from, const double* weights, size_t stride, size_t first, size_t end,
                 double* into) {
  size_t row = first;
  for (; row + kStep <= end; row += kStep) {
    Lanes chains[kChains] = {};
    for (size_t i = 0; i < from.count; i++) {
      const Lanes weight = Broadcast(weights[i * stride]);
      SHOTYARD_UNROLL
      for (size_t chain = 0; chain < kChains; chain++) {
        chains[chain] += weight * Load(from.starts[i] + row, chain);
      }
    }
    SHOTYARD_UNROLL
    for (size_t chain = 0; chain < kChains; chain++) {
      const Lanes sum = chains[chain];
      __builtin_memcpy(into + (row - first) + chain * kLanes<double>, &sum, sizeof(sum));
    }
  }
  for (; row < end; row++) {
    double sum = 0;
    for (size_t i = 0; i < from.count; i++) {
      sum += weights[i * stride] * from.starts[i][row];
    }
    into[row - first] = sum;
  }
}

void Combine(Columns from, const double* weights, Columns to, size_t first, size_t end,
             double* scratch) {
  if (to.count == 1) {
    return WeightedSum(from, weights, 1, first, end, to.starts[0] + first);
  }
  for (size_t row = first; row < end; row += kStripRows) {
    const size_t rows = end - row < kStripRows ? end - row : kStripRows;
    for (size_t j = 0; j < to.count; j++) {
      WeightedSum(from, weights + j, to.count, row, row + rows, scratch + j * kStripRows);
    }
    for (size_t j = 0; j < to.count; j++) {
      __builtin_memcpy(to.starts[j] + row, scratch + j * kStripRows, rows * sizeof(double));
    }
  }
}

}  // namespace

namespace SHOTYARD_ISA {
const Loops kLoops = {Dots, Combine};
}

}  // namespace subspace
}  // namespace shotyard
