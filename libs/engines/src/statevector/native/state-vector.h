#pragma once

#include <cstdint>

#include "kernels.h"
#include "native/binding.h"
#include "native/pages.h"

namespace shotyard {

constexpr uint64_t Bit(int position) { return uint64_t{1} << position; }

constexpr uint64_t kAmplitudesPerTask = Bit(16);

// The amplitudes of `width` positions, which can grow to `capacity` and never fill less than a
// cell. `Amplitudes` in kernels.ts says what each method does.
template <typename Real>
class StateVector {
 public:
  StateVector(const GateKernels<Real>& gates, const MeasureKernels<Real>& measures, int capacity);

  void CopyFrom(const StateVector& source);
  void Free();
  void Run(Span<int32_t> code, Span<double> coefficients, int threads);
  void Project(int position, const double* bra, int threads);
  void Draw(Span<double> uniforms, int threads) const;
  void PauliSums(Span<double> masks, double* sums, int threads) const;
  void WeightsAt(Span<double> indices) const;
  double SumOfSquaredWeights() const;

  int width() const { return width_; }
  int lane_bits() const { return gates_.lane_bits; }
  const MeasureKernels<Real>& measures() const { return measures_; }
  const Real* data() const {
    Require(width_);
    return CellAt(0);
  }

 private:
  // Throws unless the memory is still there and holds this many positions.
  void Require(int width) const;
  void ProjectLaneBit(int position, const double* bra, int threads);

  uint64_t lanes() const { return Bit(lane_bits()); }
  Real* CellAt(uint64_t cell) const {
    return static_cast<Real*>(pages_.data()) + 2 * lanes() * cell;
  }
  // The real part of an amplitude. Its imaginary part is `lanes()` further on.
  Real* AmplitudeAt(uint64_t index) const {
    return CellAt(index >> lane_bits()) + (index & (lanes() - 1));
  }
  double WeightAt(uint64_t index) const;

  const GateKernels<Real>& gates_;
  const MeasureKernels<Real>& measures_;
  const int capacity_;
  int width_ = 0;
  Pages pages_;
};

}  // namespace shotyard
