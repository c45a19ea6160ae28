#pragma once

#include "planes.h"

namespace shotyard::mps {

// As in kernels.ts. Weights are fractions of the matrix's squared norm.
struct Accuracy {
  double rounding;
  double cutoff;
  int max_rank;
};

struct SplitOutcome {
  int rank;
  double norm;
  double discarded;
};

// Writes `matrix`, which it spoils, as norm x remainder x isometry. The isometry has orthonormal
// rows and the remainder has norm 1. Both are written as `stored` says.
SplitOutcome Split(const Machine& machine, Planes& matrix, Accuracy accuracy, Stored stored,
                   double* remainder, double* isometry);

}  // namespace shotyard::mps
