#pragma once

// The loops that let the state vector's passes run on real Pauli coefficients.

#include "statevector/native/kernels.h"

namespace shotyard {

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const GateKernels<double> kTransferKernels)

}  // namespace shotyard
