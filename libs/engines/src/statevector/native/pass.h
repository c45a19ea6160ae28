#pragma once

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "kernels.h"
#include "native/binding.h"
#include "native/pages.h"

namespace shotyard {

// Reads the code that kernel-program.ts describes.
class CodeReader {
 public:
  explicit CodeReader(Span<int32_t> code) : code_(code) {}

  bool AtEnd() const { return at_ == code_.size; }
  int Next() { return Take(1)[0]; }
  Span<int32_t> NextList() { return Take(Next()); }

 private:
  Span<int32_t> Take(size_t count) {
    if (count > code_.size - at_) {
      throw std::logic_error("A kernel program ends too soon.");
    }
    at_ += count;
    return {code_.data + at_ - count, count};
  }

  Span<int32_t> code_;
  size_t at_ = 0;
};

// One trip through the state: each block in turn is brought into cache and takes all of the gates.
// A block is the amplitudes whose indices differ only in the pass's positions.
template <typename Real>
class Pass {
 public:
  // Reads the pass's header. `Run` reads the rest.
  Pass(CodeReader& reader, Span<double> coefficients, const GateKernels<Real>& kernels,
       int width_before);

  int width() const { return width_; }
  void Run(Real* state, int threads);

 private:
  // A gate and the tables that it points to. "Outer" masks are in bits of a cell's index in the
  // whole state, and lie outside the block.
  struct Prepared {
    BlockGate<Real> gate;
    uint64_t outer_fixed;
    uint64_t outer_ones;
    // For a diagonal: the bits that choose a part of its table, each with its stride in cells.
    std::vector<std::pair<uint64_t, uint64_t>> outer_strides;
    std::vector<uint32_t> entries;
    Pages coefficients;
  };

  void ReadGate(Prepared& into);
  void SetControls(Span<int32_t> controls, Prepared& into) const;
  void SetTargets(Span<int32_t> targets, BlockGate<Real>& gate) const;
  void SetMatrix(size_t offset, Prepared& into) const;
  void SetDiagonal(Span<int32_t> targets, size_t offset, Prepared& into) const;
  const double* Coefficients(size_t offset, size_t count) const;
  void Apply(const Prepared& prepared, Real* block, uint64_t outer) const;
  void RunInBlocks(Real* state, int threads);

  // A position as a bit of a cell's index: in the state, and in the block (0 if it is outside).
  uint64_t StateBit(int position) const;
  uint64_t BlockBit(int position) const;
  uint64_t BlockCells(int width) const;

  CodeReader& reader_;
  const Span<double> coefficients_;
  const GateKernels<Real>& kernels_;
  const int lane_bits_;
  const size_t reals_per_cell_;
  const int width_before_;
  int width_;
  int num_gates_;
  uint64_t block_mask_ = 0;
};

}  // namespace shotyard
