#include "instruction-set.h"

#include "binding.h"

namespace shotyard {
namespace {

// The compiler's test also asks whether the operating system saves the wide registers.
InstructionSet WidestInstructionSet() {
#if defined(SHOTYARD_WIDE_VECTORS) && defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return __builtin_cpu_supports("avx512f") ? InstructionSet::kAvx512 : InstructionSet::kAvx2;
  }
#endif
  return InstructionSet::kBaseline;
}

Export widest("widestInstructionSet", [](const Call& call) {
  return call.Number(static_cast<int>(WidestInstructionSet()));
});

}  // namespace
}  // namespace shotyard
