#pragma once

#include <cstddef>
#include <cstdint>

namespace shotyard::pauli {

// A Pauli string is a row of words. Qubit q has the digit x + 2 z at bit 2 (q % 32) of word q / 32.
using Word = uint64_t;

constexpr Word kXBits = 0x5555555555555555;

inline int WordOf(int qubit) { return qubit >> 5; }
inline int ShiftOf(int qubit) { return 2 * (qubit & 31); }

// The kinds, their tables and this layout are those of compile/tables.ts and compile/steps.ts.
enum Kind : int32_t { kMap, kRotation, kTransfer };

constexpr int kWidestStep = 5;
constexpr int kWidestTransfer = 3;

// A sum within this share of its parts is what rounding left of a zero.
constexpr double kCancelled = 0x1p-49;

struct Step {
  Kind kind;
  int32_t width;
  int32_t images;
  int32_t factors;
  int32_t qubits[kWidestStep];

  int Paulis() const { return 1 << (2 * width); }
};

struct Steps {
  const Step* list;
  size_t count;
  const int32_t* images;
  const double* factors;
};

struct Cutoffs {
  double min_coefficient;
  // Infinite where there is no limit.
  double max_weight;
  double max_terms;
};

struct Dropped {
  double one_norm = 0;
  double squares = 0;

  void Add(double coefficient) {
    one_norm += __builtin_fabs(coefficient);
    squares += coefficient * coefficient;
  }
  void Add(const Dropped& other) {
    one_norm += other.one_norm;
    squares += other.squares;
  }
};

}  // namespace shotyard::pauli
