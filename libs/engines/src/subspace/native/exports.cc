// The functions that ../kernels/native-kernel.ts calls.

#include <algorithm>
#include <cstring>
#include <optional>
#include <stdexcept>

#include "loops.h"
#include "native/binding.h"
#include "native/thread-pool.h"
#include "projection.h"

namespace shotyard {
namespace subspace {
namespace {

// Empty once it is released.
using Handle = std::optional<Projection>;

// Partial sums are taken over so many rows and added in order, whatever the number of threads.
constexpr size_t kTaskRows = 16384;
constexpr size_t kCachedRows = 2048;

void RequireFit(bool fits) {
  if (!fits) {
    throw std::invalid_argument("The arrays of a subspace do not fit each other.");
  }
}

template <typename To, typename From>
std::vector<To> Copy(Span<From> span) {
  std::vector<To> copy(span.size * sizeof(From) / sizeof(To));
  if (!copy.empty()) {
    std::memcpy(copy.data(), span.data, copy.size() * sizeof(To));
  }
  return copy;
}

// Where the numbered columns start. Each is the first of `parts`.
std::vector<double*> Starts(Span<double> data, size_t length, Span<int32_t> numbers,
                            size_t parts = 1) {
  std::vector<double*> starts;
  for (size_t i = 0; i < numbers.size; i++) {
    RequireFit(numbers[i] >= 0 && length > 0 && numbers[i] + parts <= data.size / length);
    starts.push_back(data.data + numbers[i] * length);
  }
  return starts;
}

const Loops& LoopsOf(const Call& call) {
  return SHOTYARD_SELECT(static_cast<InstructionSet>(call.Integer(0)), kLoops);
}

Export project("subspaceProject", [](const Call& call) -> napi_value {
  const int qubits = call.Integer(0);
  RequireFit(qubits >= 0);
  const size_t width = std::max<size_t>(1, (qubits + size_t{63}) / 64);
  Operator terms = {Copy<uint64_t>(call.Integers(2)), Copy<int32_t>(call.Integers(3)),
                    Copy<uint64_t>(call.Integers(4)), Copy<double>(call.Doubles(5)),
                    Copy<double>(call.Doubles(6))};
  const std::vector<int32_t>& starts = terms.starts;
  const size_t count = terms.re.size();
  const Span<double> bytes = call.Doubles(7);
  RequireFit(starts.size() >= 2 && terms.flips.size() == (starts.size() - 1) * width);
  RequireFit(starts[0] == 0 && std::is_sorted(starts.begin(), starts.end()));
  RequireFit(static_cast<size_t>(starts.back()) == count && bytes.size == 1);
  RequireFit(terms.masks.size() == 3 * width * count);
  RequireFit(terms.im.empty() || terms.im.size() == count);
  RowFinder finder(std::move(terms), Basis(qubits, width, Copy<uint64_t>(call.Integers(1))));
  return call.Own(
      std::make_unique<Handle>(std::in_place, std::move(finder), bytes[0], call.Integer(8)));
});

Export describe("subspaceDescribe", [](const Call& call) -> napi_value {
  const Projection& projection = call.Owned<Handle>(0).value();
  const Span<double> diagonal = call.Doubles(1);
  const Span<double> facts = call.Doubles(2);
  RequireFit(diagonal.size == projection.dimension() && facts.size == 3);
  std::copy(projection.diagonal().begin(), projection.diagonal().end(), diagonal.data);
  facts[0] = projection.norm();
  facts[1] = static_cast<double>(projection.nonzeros());
  facts[2] = projection.matrix_free();
  return nullptr;
});

Export multiply("subspaceMultiply", [](const Call& call) -> napi_value {
  const Projection& projection = call.Owned<Handle>(0).value();
  const size_t parts = projection.complex() ? 2 : 1;
  const auto from = Starts(call.Doubles(1), projection.dimension(), call.Integers(2), parts);
  const auto to = Starts(call.Doubles(1), projection.dimension(), call.Integers(3), parts);
  RequireFit(from.size() == to.size());
  projection.Multiply(from, to);
  return nullptr;
});

Export write_matrix("subspaceWrite", [](const Call& call) -> napi_value {
  const Projection& projection = call.Owned<Handle>(0).value();
  const Span<int32_t> row_starts = call.Integers(1);
  const Span<int32_t> columns = call.Integers(2);
  const Span<double> re = call.Doubles(3);
  const Span<double> im = call.Doubles(4);
  RequireFit(row_starts.size == projection.dimension() + 1);
  RequireFit(columns.size == projection.nonzeros() && re.size == columns.size);
  RequireFit(im.size == (projection.complex() ? re.size : 0));
  projection.Write({row_starts.data, columns.data, re.data, im.data});
  return nullptr;
});

Export release("subspaceRelease", [](const Call& call) -> napi_value {
  call.Owned<Handle>(0).reset();
  return nullptr;
});

Export dots("subspaceDots", [](const Call& call) -> napi_value {
  const Loops& loops = LoopsOf(call);
  const size_t length = call.Integer(2);
  const auto left = Starts(call.Doubles(1), length, call.Integers(3));
  const auto right = Starts(call.Doubles(1), length, call.Integers(4));
  const Span<double> sums = call.Doubles(5);
  RequireFit(sums.size > 0 && sums.size == left.size() * right.size());
  std::vector<double> partial((length + kTaskRows - 1) / kTaskRows * sums.size);
  ForEachRange(length, kTaskRows, call.Integer(6), [&](size_t first, size_t end) {
    for (size_t row = first; row < end; row += kCachedRows) {
      loops.dots({left.data(), left.size()}, {right.data(), right.size()}, row,
                 std::min(row + kCachedRows, end), &partial[first / kTaskRows * sums.size]);
    }
  });
  for (size_t at = 0; at < partial.size(); at++) {
    sums[at % sums.size] += partial[at];
  }
  return nullptr;
});

Export combine("subspaceCombine", [](const Call& call) -> napi_value {
  const Loops& loops = LoopsOf(call);
  const size_t length = call.Integer(2);
  const auto from = Starts(call.Doubles(1), length, call.Integers(3));
  const Span<double> weights = call.Doubles(4);
  const auto to = Starts(call.Doubles(1), length, call.Integers(5));
  RequireFit(weights.size > 0 && weights.size == from.size() * to.size());
  ForEachRange(length, kTaskRows, call.Integer(6), [&](size_t first, size_t end) {
    std::vector<double> scratch(kStripRows * to.size());
    loops.combine({from.data(), from.size()}, weights.data, {to.data(), to.size()}, first, end,
                  scratch.data());
  });
  return nullptr;
});

Export damp("subspaceDamp", [](const Call& call) -> napi_value {
  const Span<double> column = call.Doubles(0);
  const Span<double> diagonal = call.Doubles(1);
  const Span<double> numbers = call.Doubles(2);
  RequireFit(column.size == diagonal.size && numbers.size == 2);
  ForEachRange(column.size, kTaskRows, call.Integer(3), [&](size_t first, size_t end) {
    const double least = numbers[0];
    const double gap = numbers[1];
    for (size_t row = first; row < end; row++) {
      column[row] *= gap / (diagonal[row] - least + gap);
    }
  });
  return nullptr;
});

}  // namespace
}  // namespace subspace
}  // namespace shotyard
