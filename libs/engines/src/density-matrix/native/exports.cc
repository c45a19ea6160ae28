// The functions that native-kernels.ts calls. The memory is JavaScript's, which reads it directly.

#include <sys/mman.h>

#include <stdexcept>

#include "statevector/native/pass.h"
#include "transfer-kernels.h"

namespace shotyard {
namespace {

// The kernels for the instruction set that is the first argument.
const GateKernels<double>& KernelsFor(const Call& call) {
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  return SHOTYARD_SELECT(isa, kTransferKernels);
}

size_t BytesToBoundary(const double* data, size_t alignment) {
  return -reinterpret_cast<uintptr_t>(data) & (alignment - 1);
}

Export lane_bits("densityLaneBits",
                 [](const Call& call) { return call.Number(KernelsFor(call).lane_bits); });

// Gives the first index of an array that lies on a boundary of so many bytes.
Export align("densityAlign", [](const Call& call) {
  const Span<double> array = call.Doubles(0);
  const size_t alignment = call.Integer(1);
  const size_t first = BytesToBoundary(array.data, alignment) / sizeof(double);
#ifdef MADV_HUGEPAGE
  if (alignment == Pages::kHugePage && first < array.size) {
    madvise(array.data + first, (array.size - first) * sizeof(double) & -alignment, MADV_HUGEPAGE);
  }
#endif
  return call.Number(first);
});

Export run("densityRun", [](const Call& call) -> napi_value {
  const GateKernels<double>& kernels = KernelsFor(call);
  const Span<double> state = call.Doubles(1);
  int width = call.Integer(2);
  for (CodeReader reader(call.Integers(3)); !reader.AtEnd();) {
    Pass<double> pass(reader, call.Doubles(4), kernels, width);
    width = pass.width();
    if (state.size >> width == 0 ||
        BytesToBoundary(state.data, sizeof(double) << kernels.lane_bits)) {
      throw std::invalid_argument("A native function got a state that is too short or unaligned.");
    }
    pass.Run(state.data, call.Integer(5));
  }
  return nullptr;
});

}  // namespace
}  // namespace shotyard
