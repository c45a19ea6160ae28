#include "loops.h"

#include "../../native/vector.h"

#if defined(__AVX2__)
#include <immintrin.h>
#endif

namespace shotyard::pauli {
namespace {

constexpr int kBlock = 16;

// A bit for each of the next `kBlock` words that shares a bit with the mask.
SHOTYARD_INLINE unsigned TestBlock(const Word* words, Word mask) {
#if defined(__AVX512F__)
  const __m512i wide = _mm512_set1_epi64(mask);
  return _mm512_kunpackb(_mm512_test_epi64_mask(_mm512_loadu_si512(words + 8), wide),
                         _mm512_test_epi64_mask(_mm512_loadu_si512(words), wide));
#elif defined(__AVX2__)
  unsigned failed = 0;
  SHOTYARD_UNROLL
  for (int i = 0; i < kBlock; i += 4) {
    const __m256i loaded = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(words + i));
    const __m256i zero = _mm256_cmpeq_epi64(loaded & _mm256_set1_epi64x(mask), __m256i{});
    failed |= _mm256_movemask_pd(_mm256_castsi256_pd(zero)) << i;
  }
  return failed ^ 0xffff;
#else
  unsigned passed = 0;
  SHOTYARD_UNROLL
  for (int i = 0; i < kBlock; i++) {
    passed |= unsigned{(words[i] & mask) != 0} << i;
  }
  return passed;
#endif
}

#if !defined(__AVX512F__)
// For each byte, the positions of its ones, and how many they are.
struct OnesOfBytes {
  uint32_t positions[256][8] = {};
  uint8_t counts[256] = {};

  constexpr OnesOfBytes() {
    for (int byte = 0; byte < 256; byte++) {
      for (int bit = 0; bit < 8; bit++) {
        if ((byte >> bit) & 1) {
          positions[byte][counts[byte]++] = bit;
        }
      }
    }
  }
};

constexpr OnesOfBytes kOnes;
#endif

// Writes `first` plus the position of each one, and gives the new end of the list.
SHOTYARD_INLINE uint32_t* ListOnes(unsigned bits, uint32_t first, uint32_t* into) {
#if defined(__AVX512F__)
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m512i all = _mm512_add_epi32(lanes, _mm512_set1_epi32(first));
  _mm512_storeu_si512(into, _mm512_mask_compress_epi32(all, bits, all));
  return into + __builtin_popcount(bits);
#else
  using Eight = VectorType<uint32_t, 32>::Type;
  SHOTYARD_UNROLL
  for (int half = 0; half < kBlock; half += 8) {
    const unsigned byte = (bits >> half) & 255;
    Eight positions;
    __builtin_memcpy(&positions, kOnes.positions[byte], sizeof(Eight));
    positions += first + half;
    __builtin_memcpy(into, &positions, sizeof(Eight));
    into += kOnes.counts[byte];
  }
  return into;
#endif
}

template <typename Passed>
SHOTYARD_INLINE size_t Select(size_t count, uint32_t* into, Passed passed) {
  uint32_t* end = into;
  size_t at = 0;
  for (; at + kBlock <= count; at += kBlock) {
    end = ListOnes(passed(at), at, end);
  }
  return ListOnes(passed(at) & ((1u << (count - at)) - 1), at, end) - into;
}

template <bool kOdd>
size_t SelectTerms(const Test* given, int count, size_t terms, uint32_t* into) {
  size_t selected = 0;
  WithConstant<kWidestStep>(count - 1, [&](auto last) {
    Test tests[kWidestStep];
    __builtin_memcpy(tests, given, (last + 1) * sizeof(Test));
    selected = Select(terms, into, [&](size_t at) {
      unsigned passed = 0;
      SHOTYARD_UNROLL
      for (int i = 0; i <= last; i++) {
        const unsigned bits = TestBlock(tests[i].plane + at, tests[i].mask);
        passed = kOdd ? passed ^ bits : passed | bits;
      }
      return passed;
    });
  });
  return selected;
}

constexpr Word kAllButSign = ~Word{0} >> 1;

size_t SelectValues(const double* values, size_t count, bool zeros, uint32_t* into) {
  const Word* words = reinterpret_cast<const Word*>(values);
  const unsigned invert = zeros ? 0xffff : 0;
  return Select(count, into,
                [=](size_t at) { return TestBlock(words + at, kAllButSign) ^ invert; });
}

size_t SelectAtLeast(const uint32_t* values, size_t count, uint32_t least, uint32_t* into) {
  return Select(count, into, [=](size_t at) -> unsigned {
#if defined(__AVX512F__)
    return _mm512_cmpge_epu32_mask(_mm512_loadu_si512(values + at), _mm512_set1_epi32(least));
#else
    unsigned passed = 0;
    SHOTYARD_UNROLL
    for (int i = 0; i < kBlock; i++) {
      passed |= unsigned{values[at + i] >= least} << i;
    }
    return passed;
#endif
  });
}

using Doubles = Vector<double>;

SHOTYARD_INLINE Doubles Only(Mask<double> mask, Doubles values) {
  return (Doubles)((Mask<double>)values & mask);
}

SHOTYARD_INLINE Doubles Magnitude(Doubles values) {
  return (Doubles)((Mask<double>)values & static_cast<int64_t>(kAllButSign));
}

void SplitTerms(const Split& split, Dropped& dropped) {
  const size_t count = split.count;
  for (int lane = 0; lane < kLanes<double>; lane++) {
    split.own[count + lane] = split.partner[count + lane] = split.sine[count + lane] = 0;
  }
  Doubles* const own = reinterpret_cast<Doubles*>(split.own);
  Doubles* const partner = reinterpret_cast<Doubles*>(split.partner);
  const Doubles* const sine = reinterpret_cast<const Doubles*>(split.sine);
  const Doubles cosine = Broadcast(split.cosine);
  const Doubles floor = Broadcast(split.min_coefficient);
  Doubles one_norm = {};
  Doubles squares = {};
  const auto cut = [&](Doubles values) {
    const Doubles lost = Only(Magnitude(values) < floor, values);
    one_norm += Magnitude(lost);
    squares += lost * lost;
    return values - lost;
  };
  for (size_t i = 0; i * kLanes<double> < count; i++) {
    const Doubles stays = cosine * own[i];
    const Doubles leaves = sine[i] * partner[i];
    const Doubles sum = stays - leaves;
    const Doubles rounding = kCancelled * (Magnitude(stays) + Magnitude(leaves));
    partner[i] = cut(Only(partner[i] == 0, sine[i] * own[i]));
    own[i] = cut(Only(Magnitude(sum) > rounding, sum));
  }
  for (int lane = 0; lane < kLanes<double>; lane++) {
    dropped.one_norm += one_norm[lane];
    dropped.squares += squares[lane];
  }
}

}  // namespace

namespace SHOTYARD_ISA {
const Loops kLoops = {SelectTerms<false>, SelectTerms<true>, SelectValues, SelectAtLeast,
                      SplitTerms};
}

}  // namespace shotyard::pauli
