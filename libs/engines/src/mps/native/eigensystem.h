#pragma once

#include <vector>

#include "planes.h"

namespace shotyard::mps {

// All eigenvalues of a Hermitian matrix, and on demand the vectors of the largest. Householder
// reflections make it tridiagonal, and shifted QR steps diagonal. Both start at the top left, so
// small eigenvalues mostly keep their digits if the entries fall away from there.
class Eigensystem {
 public:
  // Spoils the matrix.
  Eigensystem(const Machine& machine, Planes& matrix);

  // In descending order.
  double Value(int index) const { return diagonal_[order_[index]]; }
  // Fills the rows of `vectors`, which must be zeros, with the first left eigenvectors.
  void LeadingVectors(Planes& vectors) const;

 private:
  void Tridiagonalize(Planes& matrix);
  void Diagonalize();
  void ShiftedStep(int top, int bottom);

  const Machine& machine_;
  const int size_;
  Reflections reflections_;
  // One row: what each coordinate is multiplied by so that the tridiagonal matrix can be real.
  Planes phases_;
  std::vector<double> diagonal_;
  std::vector<double> beside_;
  std::vector<Rotation> rotations_;
  std::vector<int> order_;
};

}  // namespace shotyard::mps
