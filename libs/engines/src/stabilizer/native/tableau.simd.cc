// The twin of ../kernels/typescript-tableau.ts, which explains the algebra.

#include "kernels.h"
#include "words.h"

namespace shotyard {
namespace stabilizer {
namespace {

class Tableau {
 public:
  explicit Tableau(const TableauRun& run) : run_(run) {}

  void Run() {
    int32_t* outcome = run_.outcomes;
    for (size_t at = 0; at < run_.code.size; at++) {
      const Instruction instruction = run_.code.instructions[at];
      if (instruction.kind == kMultiply) {
        Multiply(instruction.first, instruction.second, instruction.third);
      } else if (instruction.kind == kMeasure) {
        Collapse(instruction.second, instruction.third, 4 * at);
        *outcome++ = ((run_.phases[instruction.second] + instruction.third) >> 1) & 1;
      }
    }
  }

 private:
  uint32_t* Row(int row) const { return run_.bits + 2 * run_.words * row; }

  SHOTYARD_INLINE void Multiply(int row, int factor, int phase) const {
    const size_t words = run_.words;
    uint32_t* to = Row(row);
    const uint32_t* from = Row(factor);
    Words wide_crossings = {};
    size_t word = 0;
    for (; word + kWords <= words; word += kWords) {
      const Words x = LoadWords(from + word);
      const Words z = LoadWords(to + words + word);
      wide_crossings ^= z & x;
      StoreWords(to + word, LoadWords(to + word) ^ x);
      StoreWords(to + words + word, z ^ LoadWords(from + words + word));
    }
    uint64_t crossings = 0;
    SHOTYARD_UNROLL
    for (int lane = 0; lane < kLanes<uint64_t>; lane++) {
      crossings ^= ((Vector<uint64_t>)wide_crossings)[lane];
    }
    for (; word < words; word++) {
      crossings ^= to[words + word] & from[word];
      to[word] ^= from[word];
      to[words + word] ^= from[words + word];
    }
    const int sum = run_.phases[row] + run_.phases[factor] + phase;
    run_.phases[row] = (sum + 2 * __builtin_parityll(crossings)) & 3;
  }

  // Lists, without branches, the rows that a collapse changes. Forgets rows that are done with.
  size_t FindChanged(int measured, size_t word, uint32_t pivot, int32_t position,
                     int32_t* changed) {
    int32_t* needed = run_.scratch;
    if (!has_listed_) {
      for (; needed_ < run_.rows; needed_++) {
        needed[needed_] = needed_;
      }
      has_listed_ = true;
    }
    size_t kept = 0;
    size_t count = 0;
    for (size_t i = 0, end = needed_; i < end; i++) {
      const int row = needed[i];
      const bool is_needed = !run_.last_uses || run_.last_uses[row] > position;
      const bool has_x = Row(row)[word] & pivot;
      needed[kept] = row;
      kept += is_needed;
      changed[count] = row;
      count += is_needed & (row != measured) & (has_x != (row == (measured ^ 1)));
    }
    needed_ = kept;
    return count;
  }

  // Does nothing if the outcome is certain.
  void Collapse(int measured, int phase, int32_t position) {
    const size_t words = run_.words;
    uint32_t* bits = Row(measured);
    size_t word = 0;
    while (word < words && bits[word] == 0) {
      word++;
    }
    if (word == words) {
      return;
    }
    const uint32_t pivot = bits[word] & -bits[word];
    int32_t* changed = run_.scratch + run_.rows;
    const size_t count = FindChanged(measured, word, pivot, position, changed);
    for (size_t i = 0; i < count; i++) {
      Multiply(changed[i], measured, phase);
      Row(changed[i])[words + word] ^= pivot;
    }
    __builtin_memset(bits, 0, 2 * words * sizeof(uint32_t));
    bits[words + word] = pivot;
    run_.phases[measured] = -phase & 3;
  }

  const TableauRun run_;
  bool has_listed_ = false;
  size_t needed_ = 0;
};

}  // namespace

const RunTableau SHOTYARD_ISA::kRunTableau = [](const TableauRun& run) { Tableau(run).Run(); };

}  // namespace stabilizer
}  // namespace shotyard
