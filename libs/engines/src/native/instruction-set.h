#pragma once

// A file named `*.simd.cc` is compiled once for each instruction set, with SHOTYARD_ISA as the name
// of a namespace and SHOTYARD_VECTOR_BYTES as the width. It must export constant tables of
// functions and nothing else: the linker keeps one copy of each inline function or template that
// is not in an unnamed namespace (std::vector, std::min), and a wide copy would crash older CPUs.

#define SHOTYARD_DECLARE_FOR_EACH_ISA(declaration) \
  namespace baseline {                             \
  declaration;                                     \
  }                                                \
  namespace avx2 {                                 \
  declaration;                                     \
  }                                                \
  namespace avx512 {                               \
  declaration;                                     \
  }

#ifdef SHOTYARD_WIDE_VECTORS
#define SHOTYARD_SELECT(isa, name)                 \
  ((isa) == InstructionSet::kAvx512 ? avx512::name \
   : (isa) == InstructionSet::kAvx2 ? avx2::name   \
                                    : baseline::name)
#else
#define SHOTYARD_SELECT(isa, name) (static_cast<void>(isa), baseline::name)
#endif

namespace shotyard {

// In the order of INSTRUCTION_SETS in addon-recipe.ts. A CPU that has one has those before it.
enum class InstructionSet { kBaseline, kAvx2, kAvx512 };

}  // namespace shotyard
