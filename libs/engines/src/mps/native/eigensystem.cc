#include "eigensystem.h"

#include <cmath>
#include <numeric>
#include <stdexcept>

namespace shotyard::mps {

Eigensystem::Eigensystem(const Machine& machine, Planes& matrix)
    : machine_(machine),
      size_(matrix.rows()),
      reflections_{{size_, size_}, 1},
      phases_(1, size_),
      diagonal_(size_),
      beside_(size_),
      order_(size_) {
  Tridiagonalize(matrix);
  Diagonalize();
  std::iota(order_.begin(), order_.end(), 0);
  std::stable_sort(order_.begin(), order_.end(),
                   [&](int a, int b) { return diagonal_[a] > diagonal_[b]; });
}

// With H = 1 - v^dagger v, H G H = G - v^dagger q - q^dagger v, where q = v G - (v G v^dagger) v
// / 2.
void Eigensystem::Tridiagonalize(Planes& matrix) {
  const Kernels& kernels = machine_.kernels;
  const Rows rows = matrix.view();
  Planes q(1, size_);
  double* phase_re = phases_.re(0);
  double* phase_im = phases_.im(0);
  phase_re[0] = 1;
  for (int j = 0, next = 1; next < size_; j++, next++) {
    const double* v = reflections_.Add(matrix, j);
    kernels.reflect(rows, j, next, v, next, nullptr);
    q.re(0)[j] = q.im(0)[j] = 0;
    machine_.ForRows(next, size_, size_ - next, [&](int first, int end) {
      kernels.project(rows, first, end, v, next, q.re(0));
    });
    double half = 0;
    for (int at = next; at < size_; at++) {
      half += (q.re(0)[at] * v[at] + q.im(0)[at] * v[rows.width + at]) / 2;
    }
    for (int at = next; at < size_; at++) {
      q.re(0)[at] -= half * v[at];
      q.im(0)[at] -= half * v[rows.width + at];
    }
    machine_.ForRows(next, size_, 2 * (size_ - next), [&](int first, int end) {
      kernels.subtract_pair(rows, first, end, v, q.re(0), next);
    });

    const double re = phase_re[j] * matrix.re(j)[next] - phase_im[j] * matrix.im(j)[next];
    const double im = phase_re[j] * matrix.im(j)[next] + phase_im[j] * matrix.re(j)[next];
    beside_[j] = std::hypot(re, im);
    const bool has_phase = beside_[j] > 1e-280;
    phase_re[next] = has_phase ? re / beside_[j] : 1;
    phase_im[next] = has_phase ? im / beside_[j] : 0;
  }
  for (int j = 0; j < size_; j++) {
    diagonal_[j] = matrix.re(j)[j];
  }
}

void Eigensystem::Diagonalize() {
  const double floor = 1e-40 * std::accumulate(diagonal_.begin(), diagonal_.end(), 0.0);
  const auto is_coupled = [&](int j) {
    const double neighbours = std::abs(diagonal_[j]) + std::abs(diagonal_[j + 1]);
    return std::abs(beside_[j]) > 2e-16 * neighbours + floor;
  };
  rotations_.reserve(size_t(size_) * size_);
  int steps_left = 60 * size_;
  for (int bottom = size_ - 1; bottom > 0;) {
    int top = bottom;
    while (top > 0 && is_coupled(top - 1)) {
      top--;
    }
    if (top > 0) {
      beside_[top - 1] = 0;
    }
    if (top == bottom) {
      bottom--;
    } else if (steps_left-- > 0) {
      ShiftedStep(top, bottom);
    } else {
      throw std::runtime_error("The Schmidt values of a cut did not converge.");
    }
  }
}

// An implicit QR step with Wilkinson's shift, which chases a bulge from top to bottom.
void Eigensystem::ShiftedStep(int top, int bottom) {
  double* d = diagonal_.data();
  double* e = beside_.data();
  const double gap = (d[bottom - 1] - d[bottom]) / 2;
  const double last = e[bottom - 1];
  const double shift = d[bottom] - last * last / (gap + std::copysign(std::hypot(gap, last), gap));
  double x = d[top] - shift;
  double bulge = e[top];
  for (int j = top; j < bottom; j++) {
    const double weight = x * x + bulge * bulge;
    const bool turns = weight > 1e-280;
    const double length = turns ? std::sqrt(weight) : x;
    const double c = turns ? x / length : 1;
    const double s = turns ? bulge / length : 0;
    if (j > top) {
      e[j - 1] = length;
    }
    const double mixed = s * (d[j + 1] - d[j]) + 2 * c * e[j];
    d[j] += s * mixed;
    d[j + 1] -= s * mixed;
    x = e[j] = c * mixed - e[j];
    if (j + 1 < bottom) {
      bulge = s * e[j + 1];
      e[j + 1] *= c;
    }
    rotations_.push_back({c, s, j});
  }
}

// Undoing the rotations on unit vectors costs nothing for the vectors that are not wanted.
void Eigensystem::LeadingVectors(Planes& vectors) const {
  machine_.ForRows(0, vectors.rows(), rotations_.size(), [&](int first, int end) {
    Pages pages;
    const size_t numbers = size_t(size_) * kRotated;
    auto* coordinates = static_cast<double*>(pages.Reserve(numbers * sizeof(double)));
    for (; first < end; first += kRotated) {
      const int count = std::min(kRotated, end - first);
      std::fill_n(coordinates, numbers, 0.0);
      for (int i = 0; i < count; i++) {
        coordinates[order_[first + i] * kRotated + i] = 1;
      }
      machine_.kernels.rotate(rotations_.data(), rotations_.size(), coordinates);
      for (int i = 0; i < count; i++) {
        for (int j = 0; j < size_; j++) {
          vectors.re(first + i)[j] = coordinates[j * kRotated + i] * phases_.re(0)[j];
          vectors.im(first + i)[j] = coordinates[j * kRotated + i] * phases_.im(0)[j];
        }
      }
    }
  });
  reflections_.Undo(machine_, vectors);
}

}  // namespace shotyard::mps
