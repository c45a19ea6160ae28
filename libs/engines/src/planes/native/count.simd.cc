#include "kernels.h"
#include "native/vector.h"

namespace shotyard {
namespace planes {
namespace {

// Vectors that share one walk through a pattern.
constexpr int kTile = 4;

// A `Word` is one word or a vector of them. Typed arrays are not aligned for vectors.
template <typename Word>
SHOTYARD_INLINE Word Load(const uint32_t* from, int index) {
  Word word;
  __builtin_memcpy(&word, from + index * (sizeof(Word) / sizeof(*from)), sizeof(word));
  return word;
}

// The number of ones in each lane of all the words together.
template <typename Word, int kCount>
SHOTYARD_INLINE Word Ones(const Word (&words)[kCount]) {
  Word bytes = {};
  SHOTYARD_UNROLL
  for (int i = 0; i < kCount; i++) {
    const Word pairs = words[i] - ((words[i] >> 1) & 0x55555555);
    const Word nibbles = (pairs & 0x33333333) + ((pairs >> 2) & 0x33333333);
    bytes += (nibbles + (nibbles >> 4)) & 0x0f0f0f0f;
  }
  const Word halves = bytes + (bytes >> 8);
  return (halves + (halves >> 16)) & 0xff;
}

template <typename Word>
struct Sums {
  Word matching = {};
  Word odd = {};

  // Takes the columns that are `wanted`, in `kCount` words from `first` on.
  template <int kCount>
  SHOTYARD_INLINE void Add(const Table& table, const Pattern& pattern, size_t first, Word wanted) {
    Word matches[kCount];
    Word parities[kCount] = {};
    SHOTYARD_UNROLL
    for (int i = 0; i < kCount; i++) {
      matches[i] = wanted;
    }
    for (const int32_t* condition = pattern.conditions; condition < pattern.signs; condition++) {
      const uint32_t inverter = *condition >> 31;
      const uint32_t* plane = table.planes + (*condition ^ inverter) * table.words + first;
      SHOTYARD_UNROLL
      for (int i = 0; i < kCount; i++) {
        matches[i] &= Load<Word>(plane, i) ^ inverter;
      }
    }
    for (const int32_t* sign = pattern.signs; sign < pattern.end; sign++) {
      const uint32_t* plane = table.planes + *sign * table.words + first;
      SHOTYARD_UNROLL
      for (int i = 0; i < kCount; i++) {
        parities[i] ^= Load<Word>(plane, i) & matches[i];
      }
    }
    matching += Ones(matches);
    odd += Ones(parities);
  }
};

Counts Count(const Table& table, const Pattern& pattern) {
  constexpr size_t kStep = 32 * kTile * kLanes<uint32_t>;
  Sums<Vector<uint32_t>> wide;
  Sums<uint32_t> narrow;
  for (size_t column = table.from; column < table.to;) {
    const size_t word = column / 32;
    if (column % 32 == 0 && column + kStep <= table.to) {
      wide.Add<kTile>(table, pattern, word, ~Vector<uint32_t>{});
      column += kStep;
    } else {
      const size_t end = 32 * word + 32;
      const size_t spare = end > table.to ? end - table.to : 0;
      narrow.Add<1>(table, pattern, word, (~0u << column % 32) & (~0u >> spare));
      column = end;
    }
  }
  Counts counts = {narrow.matching, narrow.odd};
  for (int lane = 0; lane < kLanes<uint32_t>; lane++) {
    counts.matching += wide.matching[lane];
    counts.odd += wide.odd[lane];
  }
  return counts;
}

}  // namespace

namespace SHOTYARD_ISA {
const CountMatches kCountMatches = Count;
}

}  // namespace planes
}  // namespace shotyard
