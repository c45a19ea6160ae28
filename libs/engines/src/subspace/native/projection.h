#pragma once

// The twin of `Projection` in ../kernels/kernel.ts.

#include "row-finder.h"

namespace shotyard {
namespace subspace {

struct SparseMatrix {
  int32_t* row_starts;
  int32_t* columns;
  double* re;
  double* im;
};

// The matrix in bands of rows. As many are kept as fit, and the others are worked out whenever they
// are needed. Both kinds pass through the same arithmetic.
class Projection {
 public:
  Projection(RowFinder finder, double bytes, int threads);

  size_t dimension() const { return finder_.dimension(); }
  bool complex() const { return finder_.complex(); }
  const std::vector<double>& diagonal() const { return diagonal_; }
  double norm() const { return norm_; }
  uint64_t nonzeros() const { return nonzeros_; }
  bool matrix_free() const { return matrix_free_; }

  void Multiply(const std::vector<double*>& from, const std::vector<double*>& to) const;
  void Write(const SparseMatrix& matrix) const;

 private:
  struct Band {
    // Without starts if they are not kept.
    Rows rows;
    double norm = 0;
    // With those on the diagonal.
    uint64_t nonzeros = 0;
  };

  template <typename Body>
  void ForEachBand(Body body) const;
  void Survey(size_t first, const Rows& rows, Band* band);

  RowFinder finder_;
  int threads_;
  size_t band_rows_;
  std::vector<Band> bands_;
  std::vector<double> diagonal_;
  double norm_ = 0;
  uint64_t nonzeros_ = 0;
  bool matrix_free_ = false;
};

}  // namespace subspace
}  // namespace shotyard
