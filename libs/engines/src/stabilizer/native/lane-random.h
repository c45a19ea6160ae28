#pragma once

// The twin of ../kernels/lane-random.ts.

#include "kernels.h"
#include "words.h"

namespace shotyard {
namespace stabilizer {
namespace {

SHOTYARD_INLINE Words RotateLeft(Words words, int by) { return words << by | words >> (32 - by); }

// -log(1 - f), where the fraction f is the top 52 bits of each lane.
SHOTYARD_INLINE Vector<double> Exponentials(Words random) {
  using Bits = Vector<uint64_t>;
  using Doubles = Vector<double>;
  constexpr uint64_t kOne = 0x3ff0000000000000;
  constexpr uint64_t kRootOfHalf = 0x3fe6a09e667f3bcd;
  constexpr uint64_t kTwoTo52 = 0x4330000000000000;
  constexpr double kLogOfTwo = 0.6931471805599453;

  // 1 - f = m 2^e, with m between sqrt(1/2) and sqrt 2.
  const Bits uniform = (Bits)(2.0 - (Doubles)((Bits)random >> 12 | kOne));
  const Bits biased_exponent = (uniform + (kOne - kRootOfHalf)) >> 52;
  const Doubles mantissa = (Doubles)(uniform + kOne - (biased_exponent << 52));
  const Doubles exponent = (Doubles)(biased_exponent | kTwoTo52) - (0x1p52 + 1023);

  // log m = 2 artanh s. As s^2 < 0.03, ten terms reach double precision.
  const Doubles s = (mantissa - 1.0) / (mantissa + 1.0);
  Doubles series = {};
  SHOTYARD_UNROLL
  for (int power = 19; power > 0; power -= 2) {
    series = series * (s * s) + 2.0 / power;
  }
  return -(exponent * kLogOfTwo + s * series);
}

class LaneRandom {
 public:
  static constexpr int kDraws = 128;

  explicit LaneRandom(const int32_t* seed) { __builtin_memcpy(state_, seed, sizeof(state_)); }

  // `count` is a multiple of the lanes.
  void Fill(uint32_t* into, size_t count) {
    for (int lane = 0; lane < kRandomLanes; lane += kWords) {
      Words s[4];
      SHOTYARD_UNROLL
      for (int i = 0; i < 4; i++) {
        s[i] = LoadWords(&state_[i][lane]);
      }
      for (size_t at = lane; at < count; at += kRandomLanes) {
        StoreWords(into + at, RotateLeft(s[0] + s[3], 7) + s[0]);
        const Words shifted = s[1] << 9;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= shifted;
        s[3] = RotateLeft(s[3], 11);
      }
      SHOTYARD_UNROLL
      for (int i = 0; i < 4; i++) {
        StoreWords(&state_[i][lane], s[i]);
      }
    }
  }

  // Makes `kDraws` new exponential variates, each with 32 further bits.
  __attribute__((noinline)) void Redraw() {
    Fill(draws_, 3 * kDraws);
    for (int at = 0; at < kDraws; at += kLanes<double>) {
      StoreWords(exponentials_ + at, (Words)Exponentials(LoadWords(draws_ + 2 * at)));
    }
  }

  double Exponential(int draw) const { return exponentials_[draw]; }
  uint32_t Choice(int draw) const { return draws_[2 * kDraws + draw]; }

 private:
  alignas(64) uint32_t state_[4][kRandomLanes];
  alignas(64) uint32_t draws_[3 * kDraws];
  alignas(64) double exponentials_[kDraws];
};

}  // namespace
}  // namespace stabilizer
}  // namespace shotyard
