#pragma once

// The twin of ../count-matches.ts, which says what the fields mean.

#include <cstddef>
#include <cstdint>

#include "native/instruction-set.h"

namespace shotyard {
namespace planes {

struct Table {
  const uint32_t* planes;
  size_t words;
  size_t from;
  size_t to;
};

struct Pattern {
  const int32_t* conditions;
  const int32_t* signs;
  const int32_t* end;
};

struct Counts {
  uint64_t matching;
  uint64_t odd;
};

using CountMatches = Counts (*)(const Table& table, const Pattern& pattern);

SHOTYARD_DECLARE_FOR_EACH_ISA(extern const CountMatches kCountMatches)

}  // namespace planes
}  // namespace shotyard
