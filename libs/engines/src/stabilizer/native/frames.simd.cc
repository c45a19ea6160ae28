// The twin of ../kernels/typescript-frames.ts.

#include "lane-random.h"

namespace shotyard {
namespace stabilizer {
namespace {

// In each lane, exchanges bit j of word i with bit i of word j.
SHOTYARD_INLINE void Transpose(Words* block) {
  uint32_t mask = 0xffff;
  SHOTYARD_UNROLL
  for (int half = 16; half > 0; half >>= 1, mask ^= mask << half) {
    for (int low = 0; low < 32; low = (low + half + 1) & ~half) {
      const Words moved = ((block[low] >> half) ^ block[low + half]) & mask;
      block[low] ^= moved << half;
      block[low + half] ^= moved;
    }
  }
}

class Frames {
 public:
  Frames(const FrameRun& run, size_t batch, uint32_t* memory)
      : run_(run),
        words_(run.words),
        first_shot_(batch * 32 * run.words),
        row_zero_(memory + run.classical_rows * run.words),
        random_(run.seeds + batch * kSeedWords) {
    const size_t row_bytes = words_ * sizeof(uint32_t);
    __builtin_memset(memory, 0, (run.classical_rows + run.qubit_rows) * row_bytes);
    __builtin_memset(Row(kOnes), 0xff, row_bytes);
    for (size_t row = 1; row < run.qubit_rows; row += 2) {
      random_.Fill(Row(row), words_);
    }
  }

  void Simulate() {
    const int32_t* reference = run_.reference;
    const Instruction* end = run_.code.instructions + run_.code.size;
    for (const Instruction* next = run_.code.instructions; next < end; next++) {
      const auto [kind, first, second, third] = *next;
      if (kind == kMultiply) {
        Combine<kXor>(first, first, second);
      } else if (kind == kMeasure) {
        Combine<kXor>(first, second, *reference++ ? kOnes : kZeros);
        random_.Fill(Row(second ^ 1), words_);
      } else if (kind == kXor) {
        Combine<kXor>(first, second, third);
      } else if (kind == kAnd) {
        Combine<kAnd>(first, second, third);
      } else {
        AddNoise(kind >> kKindBits, first, second, third);
      }
    }
  }

  void Write() const {
    const size_t stride = (run_.output_count + 7) / 8;
    for (size_t word = 0; word < words_ && first_shot_ + 32 * word < run_.shots; word += kWords) {
      const size_t first = first_shot_ + 32 * word;
      const size_t count = run_.shots - first < 32 * kWords ? run_.shots - first : 32 * kWords;
      for (size_t byte = 0; byte < stride; byte += 4) {
        Words block[32];
        for (size_t i = 0, output = 8 * byte; i < 32; i++, output++) {
          const int row = output < run_.output_count ? run_.outputs[output] : kZeros;
          block[i] = LoadWords(Row(row) + word);
        }
        Transpose(block);
        uint8_t* into = run_.into + first * stride + byte;
        WithConstant<5>(stride - byte < 4 ? stride - byte : 4, [&](auto bytes) {
          for (size_t shot = 0; shot < count; shot++) {
            const uint32_t bits = block[shot % 32][shot / 32];
            __builtin_memcpy(into + shot * stride, &bits, bytes);
          }
        });
      }
    }
  }

 private:
  uint32_t* Row(ptrdiff_t row) const { return row_zero_ + row * static_cast<ptrdiff_t>(words_); }

  template <Kind kKind>
  SHOTYARD_INLINE void Combine(int result, int left, int right) const {
    uint32_t* to = Row(result);
    const uint32_t* a = Row(left);
    const uint32_t* b = Row(right);
    for (size_t word = 0, end = words_; word < end; word += kWords) {
      const Words x = LoadWords(a + word);
      const Words y = LoadWords(b + word);
      StoreWords(to + word, kKind == kXor ? x ^ y : x & y);
    }
  }

  void AddNoise(int channel, int mask, int first, int end) {
    const int width = run_.headers[channel].width;
    // A width of 0 stands for any.
    WithConstant<3>(width < 3 ? width : 0,
                    [&](auto known) { AddErrors<known>(channel, Row(mask), first, end); });
  }

  template <int kWidth>
  __attribute__((noinline)) void AddErrors(int channel, const uint32_t* mask, int first, int end) {
    const ChannelHeader header = run_.headers[channel];
    const Alias* aliases = reinterpret_cast<const Alias*>(run_.aliases + header.table);
    const double scale = run_.gap_scales[channel];
    const int32_t* sites = run_.sites + first;
    const int width = kWidth ? kWidth : header.width;
    const ptrdiff_t words = words_;
    const int shot_bits = __builtin_ctzll(32 * words);
    const int64_t trials = static_cast<int64_t>((end - first) / width) << shot_bits;
    const double limit = trials;
    uint32_t* const rows = row_zero_;
    int draw = latest_draw_;
    for (int64_t trial = 0;; trial++) {
      if (++draw == LaneRandom::kDraws) {
        random_.Redraw();
        draw = 0;
      }
      const double gap = random_.Exponential(draw) * scale;
      trial += static_cast<int64_t>(gap < limit ? gap : limit);
      if (trial >= trials) {
        break;
      }
      const uint64_t scaled = uint64_t{random_.Choice(draw)} * header.size;
      const Alias& alias = aliases[scaled >> 32];
      const uint32_t error = alias.errors[static_cast<uint32_t>(scaled) >= alias.threshold];
      const ptrdiff_t word = (trial >> 5) & (words - 1);
      const uint32_t bit = mask[word] & (1u << (trial & 31));
      SHOTYARD_UNROLL
      for (int qubit = 0; qubit < width; qubit++) {
        const int32_t site = sites[(trial >> shot_bits) * width + qubit];
        const uint32_t inverted = site >> (2 * ((error >> (2 * qubit)) & 3));
        uint32_t* bits = rows + (site >> 8) * words + word;
        bits[0] ^= bit & -(inverted & 1);
        bits[words] ^= bit & -((inverted >> 1) & 1);
      }
    }
    latest_draw_ = draw;
  }

  const FrameRun& run_;
  const size_t words_;
  const size_t first_shot_;
  uint32_t* const row_zero_;
  LaneRandom random_;
  int latest_draw_ = LaneRandom::kDraws - 1;
};

}  // namespace

const RunBatch SHOTYARD_ISA::kRunBatch = [](const FrameRun& run, size_t batch, uint32_t* memory) {
  Frames frames(run, batch, memory);
  frames.Simulate();
  frames.Write();
};

}  // namespace stabilizer
}  // namespace shotyard
