#pragma once

#include <cstdint>

#include "native/binding.h"
#include "state-vector.h"

namespace shotyard {

// As in kernels.ts.
struct PositionBases {
  Span<double> rotations;
  Span<int32_t> choices;
  Span<int32_t> columns;
  Span<int32_t> flips;
  size_t choices_per_setting;
};

// `Amplitudes.drawInBases` in kernels.ts says what this does.
template <typename Real>
void DrawInBases(const StateVector<Real>& state, const PositionBases& bases, Span<int32_t> settings,
                 Span<double> uniforms, int threads);

}  // namespace shotyard
