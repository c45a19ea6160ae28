#include "cell.h"
#include "kernels.h"

namespace shotyard {
namespace {

using Doubles = Vector<double>;

// How many vectors of doubles hold the lanes of one vector of `Real`.
template <typename Real>
constexpr int kParts = sizeof(double) / sizeof(Real);

// A cell in double precision, for sums.
template <typename Real>
struct WideCell {
  SHOTYARD_INLINE explicit WideCell(const Cell<Real>& cell) {
    Widen<Real>(cell.re, re);
    Widen<Real>(cell.im, im);
  }

  Doubles re[kParts<Real>];
  Doubles im[kParts<Real>];
};

SHOTYARD_INLINE double ParitySign(uint64_t bits) {
  static constexpr double kSigns[] = {1, -1};
  return kSigns[__builtin_parityll(bits)];
}

SHOTYARD_INLINE double SignedLaneSum(Doubles values, uint64_t z) {
  double sum = 0;
  SHOTYARD_UNROLL
  for (int lane = 0; lane < kLanes<double>; lane++) {
    sum += ParitySign(lane & z) * values[lane];
  }
  return sum;
}

template <typename Real>
double Weight(const Real* state, uint64_t cells) {
  Doubles re_sum = {};
  Doubles im_sum = {};
  for (const Cell<Real>* cell = AsCells(state); cell < AsCells(state) + cells; cell++) {
    const WideCell<Real> wide(*cell);
    SHOTYARD_UNROLL
    for (int part = 0; part < kParts<Real>; part++) {
      re_sum += wide.re[part] * wide.re[part];
      im_sum += wide.im[part] * wide.im[part];
    }
  }
  return SignedLaneSum(re_sum + im_sum, 0);
}

template <typename Real>
Reduced Reduce(const Real* state, uint64_t first, uint64_t end, uint64_t top) {
  Doubles sums[4] = {};
  for (uint64_t index = first; index < end; index++) {
    const WideCell<Real> zero(AsCells(state)[index]);
    const WideCell<Real> one(AsCells(state)[index + top]);
    SHOTYARD_UNROLL
    for (int i = 0; i < kParts<Real>; i++) {
      sums[0] += zero.re[i] * zero.re[i] + zero.im[i] * zero.im[i];
      sums[1] += one.re[i] * one.re[i] + one.im[i] * one.im[i];
      sums[2] += zero.re[i] * one.re[i] + zero.im[i] * one.im[i];
      sums[3] += zero.re[i] * one.im[i] - zero.im[i] * one.re[i];
    }
  }
  return {SignedLaneSum(sums[0], 0), SignedLaneSum(sums[1], 0), SignedLaneSum(sums[2], 0),
          SignedLaneSum(sums[3], 0)};
}

constexpr int kAccumulators = 8;

// The sum of values[i] (-1)^|i & z|, over a multiple of kAccumulators vectors.
double SignedSum(const Doubles* values, uint64_t vectors, uint64_t z) {
  const uint64_t vector_z = z >> kLaneBits<double>;
  Doubles sums[kAccumulators] = {};
  for (uint64_t first = 0; first < vectors; first += kAccumulators) {
    const Doubles sign = Broadcast(ParitySign(first & vector_z));
    SHOTYARD_UNROLL
    for (int i = 0; i < kAccumulators; i++) {
      sums[i] += sign * values[first + i];
    }
  }
  SHOTYARD_UNROLL
  for (int half = kAccumulators / 2; half > 0; half /= 2) {
    const Doubles sign = Broadcast(ParitySign(half & vector_z));
    SHOTYARD_UNROLL
    for (int i = 0; i < half; i++) {
      sums[i] += sign * sums[half + i];
    }
  }
  return SignedLaneSum(sums[0], z);
}

template <int kX>
struct FlippedLanes {
  static constexpr int Source(int lane) { return lane ^ kX; }
};

// The real or imaginary parts of conj(a[i ^ x]) a[i], where kLaneX is the lane bits of x.
template <typename Real, int kLaneX, bool kImaginary>
void Products(const Cell<Real>* state, uint64_t first, uint64_t cells, const PauliGroup& group,
              Doubles* into) {
  const uint64_t x = group.x >> kLaneBits<Real>;
  const uint64_t pivot = group.pivot;
  uint64_t index = first + (first & -pivot);
  for (uint64_t i = 0; i < cells; i++) {
    const Cell<Real>& own = state[index];
    const Cell<Real>& partner = state[index ^ x];
    const Vector<Real> re = Shuffle<Real, FlippedLanes<kLaneX>>(partner.re, partner.re);
    const Vector<Real> im = Shuffle<Real, FlippedLanes<kLaneX>>(partner.im, partner.im);
    const Vector<Real> product = kImaginary ? re * own.im - im * own.re : re * own.re + im * own.im;
    Widen<Real>(product, into + i * kParts<Real>);
    index = ((index | pivot) + 1) & ~pivot;
  }
}

template <typename Real, bool kImaginary>
void SumOnePart(const Cell<Real>* state, uint64_t first, uint64_t cells, const PauliGroup& group,
                double* sums) {
  int string = 0;
  while (string < group.size && group.imaginary[string] != kImaginary) {
    string++;
  }
  if (string == group.size) {
    return;
  }
  Doubles products[kPauliChunk / kLanes<double>];
  WithConstant<kLanes<Real>>(group.x % kLanes<Real>, [&](auto lane_x) {
    Products<Real, decltype(lane_x)::value, kImaginary>(state, first, cells, group, products);
  });
  uint64_t vectors = cells * kParts<Real>;
  while (vectors < kAccumulators) {
    products[vectors++] = Doubles{};
  }
  for (; string < group.size; string++) {
    if (group.imaginary[string] == kImaginary) {
      const uint64_t z = group.z[string];
      sums[string] += ParitySign(first << kLaneBits<Real> & z) * SignedSum(products, vectors, z);
    }
  }
}

template <typename Real>
void PauliSums(const Real* state, uint64_t first, uint64_t cells, const PauliGroup& group,
               double* sums) {
  SumOnePart<Real, false>(AsCells(state), first, cells, group, sums);
  SumOnePart<Real, true>(AsCells(state), first, cells, group, sums);
}

template <typename Real>
void Project(Real* into, const Real* from, uint64_t first, uint64_t end, uint64_t bit, uint64_t top,
             const double* bra) {
  const Cell<Real> zero = BroadcastCell<Real>(bra[0], bra[1]);
  const Cell<Real> one = BroadcastCell<Real>(bra[2], bra[3]);
  const auto contract = [&](uint64_t index) {
    Cell<Real> sum = Multiply(zero, AsCells(from)[index]);
    AddProduct(sum, one, AsCells(from)[index | bit]);
    return sum;
  };
  for (uint64_t index = first; index < end; index++) {
    if ((index & bit) == 0) {
      Store(AsCells(into)[index], contract(index));
      if (bit != top) {
        Store(AsCells(into)[index | bit], contract(index | top));
      }
    }
  }
}

template <typename Real>
constexpr MeasureKernels<Real> kKernels = {Weight<Real>, PauliSums<Real>, Project<Real>,
                                           Reduce<Real>};

}  // namespace

const BothPrecisions<MeasureKernels> SHOTYARD_ISA::kMeasureKernels = {kKernels<float>,
                                                                      kKernels<double>};

}  // namespace shotyard
