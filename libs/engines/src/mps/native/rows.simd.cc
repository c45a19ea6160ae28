#include "kernels.h"
#include "native/vector.h"

namespace shotyard::mps {
namespace {

using Lanes = Vector<double>;
constexpr int kStep = kLanes<double>;

SHOTYARD_INLINE Lanes& At(const double* address) {
  return *reinterpret_cast<Lanes*>(const_cast<double*>(address));
}

SHOTYARD_INLINE double Sum(Lanes lanes) {
  using Pair = VectorType<double, 16>::Type;
  Pair total = {lanes[0], lanes[1]};
  SHOTYARD_UNROLL
  for (int lane = 2; lane < kStep; lane += 2) {
    total += Pair{lanes[lane], lanes[lane + 1]};
  }
  return total[0] + total[1];
}

// One vector's worth of columns in kRows rows, which stay in registers.
template <int kRows, bool kConjugate>
SHOTYARD_INLINE void MultiplyTile(Entries left, Rows right, int inner, Rows product, int row,
                                  int column) {
  Lanes re[kRows] = {};
  Lanes im[kRows] = {};
  const double* a = left.data + row * left.row_step;
  const double* b = right.data + column;
  for (int k = 0; k < inner; k++, a += left.column_step, b += right.stride) {
    const Lanes b_re = At(b);
    const Lanes b_im = At(b + right.width);
    SHOTYARD_UNROLL
    for (int i = 0; i < kRows; i++) {
      const Lanes a_re = Broadcast(a[i * left.row_step]);
      const Lanes stored = Broadcast(a[i * left.row_step + left.to_imaginary]);
      const Lanes a_im = kConjugate ? -stored : stored;
      re[i] = re[i] + a_re * b_re - a_im * b_im;
      im[i] = im[i] + a_re * b_im + a_im * b_re;
    }
  }
  SHOTYARD_UNROLL
  for (int i = 0; i < kRows; i++) {
    double* out = product.data + (row + i) * product.stride + column;
    At(out) = re[i];
    At(out + product.width) = im[i];
  }
}

template <bool kConjugate>
void MultiplyRows(Entries left, Rows right, int inner, Rows product, int first, int end) {
  for (int column = 0; column < right.width; column += kStep) {
    int row = first;
    for (; row + 4 <= end; row += 4) {
      MultiplyTile<4, kConjugate>(left, right, inner, product, row, column);
    }
    for (; row < end; row++) {
      MultiplyTile<1, kConjugate>(left, right, inner, product, row, column);
    }
  }
}

void Multiply(Entries left, Rows right, int inner, Rows product, int first, int end) {
  const auto body = left.conjugate ? MultiplyRows<true> : MultiplyRows<false>;
  body(left, right, inner, product, first, end);
}

struct Scalar {
  double re;
  double im;
};

// x v^dagger, in four sums so that none waits for another.
SHOTYARD_INLINE Scalar Dot(const double* x, const double* v, int start, int width) {
  Lanes re_re = {}, im_im = {}, im_re = {}, re_im = {};
  for (int at = start; at < width; at += kStep) {
    re_re += At(x + at) * At(v + at);
    im_im += At(x + width + at) * At(v + width + at);
    im_re += At(x + width + at) * At(v + at);
    re_im += At(x + at) * At(v + width + at);
  }
  return {Sum(re_re + im_im), Sum(im_re - re_im)};
}

template <bool kMeasure>
void ReflectRows(Rows rows, int first, int end, const double* v, int from, double* tails) {
  const int start = from / kStep * kStep;
  const int width = rows.width;
  Lanes beyond;
  for (int lane = 0; lane < kStep; lane++) {
    beyond[lane] = start + lane > from;
  }
  double* x = rows.data + first * rows.stride;
  Scalar next = first < end ? Dot(x, v, start, width) : Scalar{};
  for (int row = first; row < end; row++, x += rows.stride) {
    // The next row's sum is under way while this row is updated.
    const Scalar dot = next;
    if (row + 1 < end) {
      next = Dot(x + rows.stride, v, start, width);
    }
    Lanes tail = {};
    for (int at = start; at < width; at += kStep) {
      const Lanes v_re = At(v + at);
      const Lanes v_im = At(v + width + at);
      const Lanes re = At(x + at) - dot.re * v_re + dot.im * v_im;
      const Lanes im = At(x + width + at) - dot.re * v_im - dot.im * v_re;
      At(x + at) = re;
      At(x + width + at) = im;
      if constexpr (kMeasure) {
        const Lanes weight = re * re + im * im;
        tail = at == start ? weight * beyond : tail + weight;
      }
    }
    if constexpr (kMeasure) {
      tails[row] = Sum(tail);
    }
  }
}

void Reflect(Rows rows, int first, int end, const double* v, int from, double* tails) {
  (tails ? ReflectRows<true> : ReflectRows<false>)(rows, first, end, v, from, tails);
}

void Project(Rows rows, int first, int end, const double* v, int from, double* w) {
  for (int row = first; row < end; row++) {
    const Scalar dot = Dot(v, rows.data + row * rows.stride, from / kStep * kStep, rows.width);
    w[row] = dot.re;
    w[rows.width + row] = dot.im;
  }
}

void SubtractPair(Rows rows, int first, int end, const double* v, const double* q, int from) {
  const int width = rows.width;
  for (int row = first; row < end; row++) {
    double* x = rows.data + row * rows.stride;
    const Scalar a = {v[row], v[width + row]};
    const Scalar b = {q[row], q[width + row]};
    for (int at = from / kStep * kStep; at < width; at += kStep) {
      const Lanes q_re = At(q + at), q_im = At(q + width + at);
      const Lanes v_re = At(v + at), v_im = At(v + width + at);
      Lanes& re = At(x + at);
      Lanes& im = At(x + width + at);
      re = re - a.re * q_re - a.im * q_im - b.re * v_re - b.im * v_im;
      im = im - a.re * q_im + a.im * q_re - b.re * v_im + b.im * v_re;
    }
  }
}

void Rotate(const Rotation* rotations, size_t count, double* coordinates) {
  while (count-- > 0) {
    const Rotation rotation = rotations[count];
    double* x = coordinates + static_cast<size_t>(rotation.first) * kRotated;
    SHOTYARD_UNROLL
    for (int at = 0; at < kRotated; at += kStep) {
      const Lanes upper = At(x + at);
      const Lanes lower = At(x + kRotated + at);
      At(x + at) = rotation.c * upper - rotation.s * lower;
      At(x + kRotated + at) = rotation.s * upper + rotation.c * lower;
    }
  }
}

}  // namespace

namespace SHOTYARD_ISA {
const Kernels kKernels = {Multiply, Reflect, Project, SubtractPair, Rotate};
}

}  // namespace shotyard::mps
