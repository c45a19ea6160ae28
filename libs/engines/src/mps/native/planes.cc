#include "planes.h"

#include <cmath>
#include <cstring>

namespace shotyard::mps {

// A squared size below this may have lost digits to underflow.
constexpr double kLeastWeight = 1e-280;

Planes::Planes(int rows, int columns) : rows_(rows), columns_(columns) {
  view_.width = (columns + kPadding - 1) / kPadding * kPadding;
  // An odd number of cache lines, or a column would fall into few of the cache's sets.
  view_.stride = 2 * size_t(view_.width) + kPadding;
  const size_t bytes = rows * view_.stride * sizeof(double);
  view_.data = static_cast<double*>(pages_.Reserve(bytes));
  std::memset(view_.data, 0, bytes);
}

void Planes::Read(const double* pairs, Stored stored) {
  const size_t row_step = stored == Stored::kAsIs ? 2 * size_t(columns_) : 2;
  const size_t column_step = stored == Stored::kAsIs ? 2 : 2 * size_t(rows_);
  // A few rows at a time, so that a transposed matrix is read by whole cache lines.
  for (int first = 0; first < rows_; first += 4) {
    for (int column = 0; column < columns_; column++) {
      for (int row = first; row < std::min(first + 4, rows_); row++) {
        re(row)[column] = pairs[row * row_step + column * column_step];
        im(row)[column] = pairs[row * row_step + column * column_step + 1];
      }
    }
  }
}

void Planes::Write(double* pairs, Stored stored, double scale) const {
  const bool as_is = stored == Stored::kAsIs;
  const size_t outer_step = as_is ? view_.stride : 1;
  const size_t inner_step = as_is ? 1 : view_.stride;
  for (int outer = 0; outer < (as_is ? rows_ : columns_); outer++) {
    const double* entry = view_.data + outer * outer_step;
    for (int inner = as_is ? columns_ : rows_; inner > 0; inner--, entry += inner_step) {
      *pairs++ = scale * entry[0];
      *pairs++ = scale * entry[view_.width];
    }
  }
}

double Planes::Weight(int row, int from) const {
  double weight = 0;
  for (int column = from; column < columns_; column++) {
    weight += re(row)[column] * re(row)[column] + im(row)[column] * im(row)[column];
  }
  return weight;
}

void Planes::SetProduct(const Machine& machine, Entries left, const Planes& right) {
  machine.ForRows(0, rows_, int64_t{right.rows_} * columns_, [&](int first, int end) {
    machine.kernels.multiply(left, right.view_, right.rows_, view_, first, end);
  });
}

const double* Reflections::Add(const Planes& matrix, int row) {
  const int from = count + offset;
  double* v_re = vectors.re(count);
  double* v_im = vectors.im(count++);
  const double weight = matrix.Weight(row, from);
  if (weight < kLeastWeight) {
    return v_re;
  }
  const double* x_re = matrix.re(row);
  const double* x_im = matrix.im(row);
  const double norm = std::sqrt(weight);
  const double head = std::hypot(x_re[from], x_im[from]);
  const double scale = 1 / std::sqrt(norm * (norm + head));
  for (int column = from; column < matrix.columns(); column++) {
    v_re[column] = scale * x_re[column];
    v_im[column] = scale * x_im[column];
  }
  // The norm is added in the phase of the first entry, so that nothing cancels.
  const bool has_phase = head > kLeastWeight;
  v_re[from] += scale * norm * (has_phase ? x_re[from] / head : 1);
  v_im[from] += scale * norm * (has_phase ? x_im[from] / head : 0);
  return v_re;
}

void Reflections::Undo(const Machine& machine, Planes& matrix, bool is_identity) const {
  machine.ForRows(0, matrix.rows(), int64_t{count} * matrix.columns(), [&](int first, int end) {
    for (int j = count - 1; j >= 0; j--) {
      const int moved = is_identity ? std::max(first, j + offset) : first;
      machine.kernels.reflect(matrix.view(), moved, end, vectors.re(j), j + offset, nullptr);
    }
  });
}

}  // namespace shotyard::mps
