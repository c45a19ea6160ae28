#pragma once

// The twins of ../kernels/kernels.ts, which says what the fields mean.

#include <cstddef>
#include <cstdint>

#include "native/instruction-set.h"

namespace shotyard {
namespace stabilizer {

// As in ../compile/instructions.ts.
enum Kind { kMultiply, kMeasure, kXor, kAnd, kNoise };
constexpr int kKindBits = 3;
constexpr int kZeros = -1;
constexpr int kOnes = -2;

struct Instruction {
  int32_t kind;
  int32_t first;
  int32_t second;
  int32_t third;
};

struct Code {
  const Instruction* instructions;
  size_t size;
};

struct TableauRun {
  Code code;
  size_t rows;
  size_t words;
  uint32_t* bits;
  int32_t* phases;
  // Null if all rows are needed afterwards.
  const int32_t* last_uses;
  int32_t* outcomes;
  // Room for two integers for each row.
  int32_t* scratch;
};

// As in ../compile/channel-table.ts.
struct ChannelHeader {
  int32_t width;
  int32_t size;
  int32_t table;
};

struct Alias {
  uint32_t threshold;
  uint32_t errors[2];
};

constexpr int kRandomLanes = 16;
constexpr int kSeedWords = 4 * kRandomLanes;

struct FrameRun {
  Code code;
  const int32_t* sites;
  const int32_t* reference;
  const ChannelHeader* headers;
  const double* gap_scales;
  const int32_t* aliases;
  const int32_t* outputs;
  size_t output_count;
  const int32_t* seeds;
  size_t qubit_rows;
  size_t classical_rows;
  size_t words;
  size_t shots;
  uint8_t* into;
};

using RunTableau = void (*)(const TableauRun& run);
// `frames` has room for all rows, and is aligned for any vector.
using RunBatch = void (*)(const FrameRun& run, size_t batch, uint32_t* frames);

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const RunTableau kRunTableau)
SHOTYARD_DECLARE_FOR_EACH_ISA(extern const RunBatch kRunBatch)

}  // namespace stabilizer
}  // namespace shotyard
