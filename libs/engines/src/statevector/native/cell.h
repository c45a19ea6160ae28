#pragma once

#include "native/vector.h"

namespace shotyard {
namespace {

// One amplitude in each lane.
template <typename Real>
struct Cell {
  Vector<Real> re;
  Vector<Real> im;
};

template <typename Real>
SHOTYARD_INLINE Cell<Real>* AsCells(Real* data) {
  return reinterpret_cast<Cell<Real>*>(data);
}

template <typename Real>
SHOTYARD_INLINE const Cell<Real>* AsCells(const Real* data) {
  return reinterpret_cast<const Cell<Real>*>(data);
}

template <typename Real>
SHOTYARD_INLINE Cell<Real> BroadcastCell(Real re, Real im) {
  return {Broadcast(re), Broadcast(im)};
}

// A vector at a time: assigning the whole struct is compiled to narrower moves.
template <typename Real>
SHOTYARD_INLINE Cell<Real> Load(const Cell<Real>& from) {
  return {from.re, from.im};
}

template <typename Real>
SHOTYARD_INLINE void Store(Cell<Real>& into, const Cell<Real>& value) {
  into.re = value.re;
  into.im = value.im;
}

template <typename Real>
SHOTYARD_INLINE Cell<Real> Multiply(const Cell<Real>& a, const Cell<Real>& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

template <typename Real>
SHOTYARD_INLINE void AddProduct(Cell<Real>& sum, const Cell<Real>& a, const Cell<Real>& b) {
  sum.re += a.re * b.re;
  sum.im += a.re * b.im;
  sum.re -= a.im * b.im;
  sum.im += a.im * b.re;
}

}  // namespace
}  // namespace shotyard
