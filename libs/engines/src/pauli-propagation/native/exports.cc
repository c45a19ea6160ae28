#include <algorithm>
#include <stdexcept>

#include "../../native/binding.h"
#include "sum.h"

namespace shotyard::pauli {
namespace {

void Require(bool condition) {
  if (!condition) {
    throw std::invalid_argument("A Pauli sum got arrays that do not fit it.");
  }
}

// Moves bit i to bit 2 i.
Word Spread(uint32_t bits) {
  Word word = bits;
  word = (word | (word << 16)) & 0x0000ffff0000ffff;
  word = (word | (word << 8)) & 0x00ff00ff00ff00ff;
  word = (word | (word << 4)) & 0x0f0f0f0f0f0f0f0f;
  word = (word | (word << 2)) & 0x3333333333333333;
  return (word | (word << 1)) & kXBits;
}

// Moves bit 2 i to bit i.
uint32_t Gather(Word word) {
  word &= kXBits;
  word = (word | (word >> 1)) & 0x3333333333333333;
  word = (word | (word >> 2)) & 0x0f0f0f0f0f0f0f0f;
  word = (word | (word >> 4)) & 0x00ff00ff00ff00ff;
  word = (word | (word >> 8)) & 0x0000ffff0000ffff;
  return word | (word >> 16);
}

// (instruction set, words, capacity, bits, coefficients), with the terms as in packed-terms.ts.
const Export kCreate("pauliCreate", [](const Call& call) {
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  const int words = call.Integer(1);
  const Span<int32_t> bits = call.Integers(3);
  const Span<double> coefficients = call.Doubles(4);
  Require(words > 0 && call.Integer(2) >= 0 && bits.size == 2 * words * coefficients.size);
  auto sum = std::make_unique<Sum>(SHOTYARD_SELECT(isa, kLoops), words, call.Integer(2));
  const size_t zeros = std::count(coefficients.data, coefficients.data + coefficients.size, 0.0);
  size_t term = 0;
  sum->Add(coefficients.size - zeros, [&](Word* row) {
    while (coefficients[term] == 0) {
      term++;
    }
    const int32_t* const string = &bits[2 * words * term];
    for (int word = 0; word < words; word++) {
      row[word] = Spread(string[word]) | (Spread(string[words + word]) << 1);
    }
    SetCoefficient(row, words, coefficients[term++]);
  });
  return call.Own(std::move(sum));
});

const Export kSize("pauliSize",
                   [](const Call& call) { return call.Number(call.Owned<Sum>(0).size()); });

// (sum, code, images, factors, threads, numbers). The three cutoffs in `numbers` make way for the
// 1-norm and the squares of what was dropped, and the peak.
const Export kRun("pauliRun", [](const Call& call) -> napi_value {
  Sum& sum = call.Owned<Sum>(0);
  const Span<int32_t> code = call.Integers(1);
  const Span<double> numbers = call.Doubles(5);
  Require(numbers.size == 3);
  const Steps steps = {reinterpret_cast<const Step*>(code.data),
                       code.size * sizeof(int32_t) / sizeof(Step), call.Integers(2).data,
                       call.Doubles(3).data};
  sum.Run(steps, {numbers[0], numbers[1], numbers[2]}, std::max(1, call.Integer(4)));
  numbers[0] = sum.dropped().one_norm;
  numbers[1] = sum.dropped().squares;
  numbers[2] = sum.peak();
  return nullptr;
});

// (sum, bits, coefficients). `bits` may be empty.
const Export kRead("pauliRead", [](const Call& call) -> napi_value {
  const Sum& sum = call.Owned<Sum>(0);
  const int words = sum.words();
  const Span<int32_t> bits = call.Integers(1);
  const Span<double> coefficients = call.Doubles(2);
  Require(coefficients.size == sum.size());
  Require(bits.size == 0 || bits.size == 2 * words * coefficients.size);
  size_t term = 0;
  sum.ForEachRow([&](const Word* row) {
    for (int word = 0; bits.size > 0 && word < words; word++) {
      bits[2 * words * term + word] = Gather(row[word]);
      bits[2 * words * term + words + word] = Gather(row[word] >> 1);
    }
    coefficients[term++] = CoefficientOf(row, words);
  });
  return nullptr;
});

// (sum, state), with the state as for `TermStore.valueIn`.
const Export kValue("pauliValue", [](const Call& call) {
  const Sum& sum = call.Owned<Sum>(0);
  const int words = sum.words();
  const Span<double> state = call.Doubles(1);
  const auto value_of = [&](size_t qubit, int letter) -> double {
    return 4 * qubit + 3 < state.size ? state[4 * qubit + letter] : letter == 2;
  };
  // Most strings have a letter whose value is 0. For X, Z and Y, these have the qubits where it is.
  std::vector<Word> vanishing(3 * words);
  for (int qubit = 0; qubit < 32 * words; qubit++) {
    for (int letter = 1; letter < 4; letter++) {
      const Word is_zero = value_of(qubit, letter) == 0;
      vanishing[3 * WordOf(qubit) + letter - 1] |= is_zero << ShiftOf(qubit);
    }
  }
  double total = 0;
  sum.ForEachRow([&](const Word* row) {
    Word zeros = 0;
    for (int word = 0; word < words; word++) {
      const Word x = row[word];
      const Word z = row[word] >> 1;
      const Word* const masks = &vanishing[3 * word];
      zeros |= (x & ~z & masks[0]) | (~x & z & masks[1]) | (x & z & masks[2]);
    }
    if (zeros != 0) {
      return;
    }
    double value = CoefficientOf(row, words);
    for (int word = 0; word < words; word++) {
      for (Word left = (row[word] | (row[word] >> 1)) & kXBits; left != 0; left &= left - 1) {
        const int shift = __builtin_ctzll(left);
        value *= value_of(32 * word + shift / 2, (row[word] >> shift) & 3);
      }
    }
    total += value;
  });
  return call.Number(total);
});

const Export kFree("pauliFree", [](const Call& call) -> napi_value {
  call.Owned<Sum>(0).Clear();
  return nullptr;
});

}  // namespace
}  // namespace shotyard::pauli
