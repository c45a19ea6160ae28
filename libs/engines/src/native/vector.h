#pragma once

// Vectors of the width that a `*.simd.cc` file is being compiled for.

#include <cstdint>
#include <type_traits>
#include <utility>

#define SHOTYARD_INLINE inline __attribute__((always_inline))
#define SHOTYARD_UNROLL _Pragma("GCC unroll 16")

namespace shotyard {
namespace {

template <typename T, int kBytes>
struct VectorType {
  typedef T Type __attribute__((vector_size(kBytes)));
};

template <typename Real>
using Vector = typename VectorType<Real, SHOTYARD_VECTOR_BYTES>::Type;

// Integers as wide as `Real`, one for each lane.
template <typename Real>
using Mask = Vector<std::conditional_t<sizeof(Real) == 8, int64_t, int32_t>>;

template <typename Real>
constexpr int kLanes = SHOTYARD_VECTOR_BYTES / sizeof(Real);

template <typename Real>
constexpr int kLaneBits = __builtin_ctz(kLanes<Real>);

template <typename Real>
SHOTYARD_INLINE Vector<Real> Broadcast(Real value) {
  return value - Vector<Real>{};
}

template <typename Real>
SHOTYARD_INLINE Vector<Real> Blend(Mask<Real> mask, Vector<Real> set, Vector<Real> clear) {
  return (Vector<Real>)(((Mask<Real>)set & mask) | ((Mask<Real>)clear & ~mask));
}

template <typename Real, typename Order, int... kLane>
SHOTYARD_INLINE Vector<Real> ShuffleLanes(Vector<Real> a, Vector<Real> b,
                                          std::integer_sequence<int, kLane...>) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, Order::Source(kLane)...);
#else
  return __builtin_shuffle(a, b, Mask<Real>{Order::Source(kLane)...});
#endif
}

// Lane i of the result is lane `Order::Source(i)` of `a` followed by `b`.
template <typename Real, typename Order>
SHOTYARD_INLINE Vector<Real> Shuffle(Vector<Real> a, Vector<Real> b) {
  return ShuffleLanes<Real, Order>(a, b, std::make_integer_sequence<int, kLanes<Real>>());
}

// Calls `body` with `value`, which must be below kLimit, as a compile-time constant.
template <int kLimit, typename Body>
SHOTYARD_INLINE void WithConstant(int value, Body body) {
  if constexpr (kLimit > 0) {
    if (value == kLimit - 1) {
      body(std::integral_constant<int, kLimit - 1>());
    } else {
      WithConstant<kLimit - 1>(value, body);
    }
  }
}

// Writes the lanes as doubles: one vector of them, or two.
template <typename Real>
SHOTYARD_INLINE void Widen(Vector<Real> value, Vector<double>* into) {
  using Wide = typename VectorType<double, kLanes<Real> * sizeof(double)>::Type;
  const Wide wide = __builtin_convertvector(value, Wide);
  __builtin_memcpy(into, &wide, sizeof(wide));
}

}  // namespace
}  // namespace shotyard
