// The functions that native-kernels.ts calls. kernels.ts says what each one does.

#include <cmath>
#include <stdexcept>
#include <vector>

#include "native/binding.h"
#include "split.h"

namespace shotyard::mps {
namespace {

using Pair = double __attribute__((vector_size(16), aligned(8)));

Pair Times(double re, double im, Pair z) { return re * z + Pair{-im, im} * Pair{z[1], z[0]}; }

// From the first two arguments.
Machine MachineOf(const Call& call) {
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  return {SHOTYARD_SELECT(isa, kKernels), call.Integer(1)};
}

void Require(bool condition) {
  if (!condition) {
    throw std::invalid_argument("A native function got an array of the wrong size.");
  }
}

// An argument that has room for this many complex numbers.
double* Pairs(const Call& call, size_t index, int64_t count) {
  const Span<double> span = call.Doubles(index);
  Require(count > 0 && span.size >= 2 * size_t(count));
  return span.data;
}

Export multiply("mpsMultiply", [](const Call& call) -> napi_value {
  const int64_t rows = call.Integer(2), inner = call.Integer(3), columns = call.Integer(4);
  const double* left = Pairs(call, 6, rows * inner);
  Planes right(inner, columns);
  right.Read(Pairs(call, 7, inner * columns), Stored::kAsIs);
  Planes product(rows, columns);
  const Entries plain = {left, size_t(2 * inner), 2, 1, false};
  const Entries adjoint = {left, 2, size_t(2 * rows), 1, true};
  product.SetProduct(MachineOf(call), call.Integer(5) ? adjoint : plain, right);
  product.Write(Pairs(call, 8, rows * columns), Stored::kAsIs);
  return nullptr;
});

Export transform("mpsTransform", [](const Call& call) -> napi_value {
  const int64_t outer = call.Integer(0), rows = call.Integer(1);
  const int64_t columns = call.Integer(2), inner = call.Integer(3);
  const double* factor = Pairs(call, 4, rows * columns);
  const double* tensor = Pairs(call, 5, outer * columns * inner);
  double* result = Pairs(call, 6, outer * rows * inner);
  for (int64_t entry = 0; entry < rows * columns; entry++) {
    const double re = factor[2 * entry], im = factor[2 * entry + 1];
    if (re == 0 && im == 0) {
      continue;
    }
    const Pair* from = reinterpret_cast<const Pair*>(tensor) + entry % columns * inner;
    Pair* to = reinterpret_cast<Pair*>(result) + entry / columns * inner;
    for (int64_t i = 0; i < outer; i++, from += columns * inner, to += rows * inner) {
      for (int64_t at = 0; at < inner; at++) {
        to[at] += Times(re, im, from[at]);
      }
    }
  }
  return nullptr;
});

// The last argument comes with the accuracy, and goes back with the outcome.
Export split("mpsSplit", [](const Call& call) -> napi_value {
  const int64_t rows = call.Integer(2), columns = call.Integer(3);
  const Stored stored = call.Integer(4) ? Stored::kTransposed : Stored::kAsIs;
  const Span<double> figures = call.Doubles(8);
  Require(figures.size == 3);
  const Accuracy accuracy = {figures[0], figures[1], static_cast<int>(figures[2])};
  Require(accuracy.max_rank > 0);
  Planes matrix(rows, columns);
  matrix.Read(Pairs(call, 5, rows * columns), stored);
  const SplitOutcome outcome =
      Split(MachineOf(call), matrix, accuracy, stored, Pairs(call, 6, rows * accuracy.max_rank),
            Pairs(call, 7, columns * accuracy.max_rank));
  figures[0] = outcome.rank;
  figures[1] = outcome.norm;
  figures[2] = outcome.discarded;
  return nullptr;
});

// Calls `use(at, z)` with each entry of u[0] x + u[1] y, where y follows x.
template <typename Use>
void Combine(const double* u, const Pair* x, int64_t bond, Use use) {
  const double a_re = u[0], a_im = u[1], b_re = u[2], b_im = u[3];
  for (int64_t at = 0; at < bond; at++) {
    use(at, Times(a_re, a_im, x[at]) + Times(b_re, b_im, x[bond + at]));
  }
}

double CombinedWeight(const double* u, const Pair* x, int64_t bond) {
  Pair squares = {};
  Combine(u, x, bond, [&](int64_t, Pair z) { squares += z * z; });
  return squares[0] + squares[1];
}

// What the latest shot to reach a row found there.
struct Fork {
  int choice = -1;
  double weights[2] = {};
  int children[2] = {-1, -1};
};

Export draw("mpsDraw", [](const Call& call) {
  const int64_t parents = call.Integer(0), bond = call.Integer(1);
  const double* amplitudes = Pairs(call, 2, parents * 2 * bond);
  const Span<double> rotations = call.Doubles(3), uniforms = call.Doubles(4);
  const Span<int32_t> choices = call.Integers(5), rows = call.Integers(6);
  const Span<int32_t> outcomes = call.Integers(7);
  const Span<double> next = call.Doubles(8);
  Require(uniforms.size == rows.size && choices.size == rows.size && outcomes.size == rows.size);
  std::vector<Fork> forks(parents);
  int count = 0;
  for (size_t shot = 0; shot < rows.size; shot++) {
    Require(size_t(rows[shot]) < forks.size() && size_t(choices[shot]) < rotations.size / 8);
    Fork& fork = forks[rows[shot]];
    const Pair* x = reinterpret_cast<const Pair*>(amplitudes) + 2 * bond * rows[shot];
    const double* u = rotations.data + 8 * size_t(choices[shot]);
    if (fork.choice != choices[shot]) {
      fork = {choices[shot], {CombinedWeight(u, x, bond), CombinedWeight(u + 4, x, bond)}};
    }
    const int outcome = uniforms[shot] < fork.weights[1] / (fork.weights[0] + fork.weights[1]);
    if (fork.children[outcome] < 0) {
      Require(size_t(2 * bond * (count + 1)) <= next.size);
      Pair* child = reinterpret_cast<Pair*>(next.data) + bond * count;
      const double scale = 1 / std::sqrt(fork.weights[outcome]);
      Combine(u + 4 * outcome, x, bond, [&](int64_t at, Pair z) { child[at] = scale * z; });
      fork.children[outcome] = count++;
    }
    outcomes[shot] = outcome;
    rows[shot] = fork.children[outcome];
  }
  return call.Number(count);
});

}  // namespace
}  // namespace shotyard::mps
