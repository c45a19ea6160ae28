#include "bucket.h"

namespace shotyard::pauli {

// Takes the picked terms through a Clifford gate on one or two qubits, which drops none of them.
void Bucket::Permute(const Step& step, const int32_t* images, const double* factors, size_t count) {
  const uint32_t* const terms = work_.picked.data();
  double* const coefficients = coefficients_;
  const int first = ShiftOf(step.qubits[0]);
  const int second = ShiftOf(step.qubits[step.width - 1]);
  Word* const first_plane = planes_[WordOf(step.qubits[0])];
  Word* const second_plane = planes_[WordOf(step.qubits[step.width - 1])];
  const int all = step.Paulis() - 1;
  const auto pauli_of = [=](Word low, Word high) {
    return (((low >> first) & 3) + 4 * ((high >> second) & 3)) & all;
  };
  Word first_changes[16];
  Word second_changes[16];
  for (int pauli = 0; pauli <= all; pauli++) {
    const Word change = pauli ^ images[pauli];
    first_changes[pauli] = (change & 3) << first;
    second_changes[pauli] = (change >> 2) << second;
  }
  for (size_t i = 0; i < count; i++) {
    const uint32_t term = terms[i];
    const Word low = first_plane[term];
    const Word high = second_plane[term];
    const int pauli = pauli_of(low, high);
    if (first_plane == second_plane) {
      first_plane[term] = low ^ first_changes[pauli] ^ second_changes[pauli];
    } else {
      first_plane[term] = low ^ first_changes[pauli];
      second_plane[term] = high ^ second_changes[pauli];
    }
    coefficients[term] *= factors[pauli];
  }
}

void Bucket::Map(const Step& step, const int32_t* images, const double* factors) {
  // Only a Clifford gate moves strings, and it keeps any product of the Xs and Zs that it keeps.
  bool moves = false;
  int changed = 0;
  for (int bit = 1; bit < step.Paulis(); bit *= 2) {
    moves |= images[bit] != bit;
    changed |= images[bit] != bit || factors[bit] != 1 ? bit : 0;
  }
  const size_t count = PickTouched(step, moves ? changed : step.Paulis() - 1);
  if (count == 0) {
    return;
  }
  if (moves) {
    WidenSupport(step);
  }
  if (moves && step.width <= 2 && !limits_weight_) {
    return Permute(step, images, factors, count);
  }

  const uint32_t* const terms = work_.picked.data();
  bool has_lost = false;
  for (size_t i = 0; i < count; i++) {
    const uint32_t term = terms[i];
    const int pauli = PauliOn(step, term);
    const double value = coefficients_[term] *= factors[pauli];
    if (moves) {
      Multiply(step, term, pauli ^ images[pauli]);
    }
    if (!Keeps(term, value)) {
      dropped.Add(value);
      coefficients_[term] = 0;
      has_lost = true;
    }
  }
  if (has_lost) {
    RemoveZeros(count);
  }
}

}  // namespace shotyard::pauli
