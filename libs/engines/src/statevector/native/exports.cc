// The functions that native-kernels.ts calls.

#include <stdexcept>
#include <variant>

#include "basis-tree.h"
#include "native/binding.h"
#include "native/thread-pool.h"
#include "state-vector.h"

namespace shotyard {
namespace {

using AnyState = std::variant<StateVector<float>, StateVector<double>>;

// Calls `body` with the kernels for an instruction set and the bytes of a real number, which are
// the first two arguments.
template <typename Body>
napi_value WithKernels(const Call& call, Body body) {
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  const auto& gates = SHOTYARD_SELECT(isa, kGateKernels);
  const auto& measures = SHOTYARD_SELECT(isa, kMeasureKernels);
  return call.Integer(1) == sizeof(float)
             ? body(gates.single_precision, measures.single_precision, float{})
             : body(gates.double_precision, measures.double_precision, double{});
}

// Calls `body` with the state that is the first argument.
template <typename Body>
napi_value WithState(const Call& call, Body body) {
  std::visit(body, call.Owned<AnyState>(0));
  return nullptr;
}

// The state that is the second argument, in the precision of the first.
template <typename State>
const State& Source(const Call& call, const State&) {
  return std::get<State>(call.Owned<AnyState>(1));
}

Span<double> DoublesOfSize(const Call& call, size_t index, size_t size) {
  const Span<double> values = call.Doubles(index);
  if (values.size != size) {
    throw std::invalid_argument("A native function got an array of the wrong length.");
  }
  return values;
}

Export lane_bits("statevectorLaneBits", [](const Call& call) {
  return WithKernels(call, [&](auto& gates, auto&, auto) { return call.Number(gates.lane_bits); });
});

Export allocate("statevectorAllocate", [](const Call& call) {
  return WithKernels(call, [&](auto& gates, auto& measures, auto real) {
    const auto type = std::in_place_type<StateVector<decltype(real)>>;
    return call.Own(std::make_unique<AnyState>(type, gates, measures, call.Integer(2)));
  });
});

Export sweep("statevectorSweep", [](const Call& call) {
  return WithKernels(call, [&](auto& gates, auto& measures, auto real) -> napi_value {
    const int capacity = call.Integer(2);
    const Span<int32_t> code = call.Integers(3);
    const Span<double> coefficients = call.Doubles(4);
    const size_t rows = call.Integer(5);
    const Span<double> masks = call.Doubles(6);
    const Span<double> sums = DoublesOfSize(call, 7, rows * (masks.size / 2));
    ParallelFor(rows, call.Integer(8), [&](uint64_t row) {
      const size_t stride = coefficients.size / rows;
      StateVector<decltype(real)> state(gates, measures, capacity);
      state.Run(code, {coefficients.data + row * stride, stride}, 1);
      state.PauliSums(masks, sums.data + row * (masks.size / 2), 1);
    });
    return nullptr;
  });
});

Export release("statevectorFree",
               [](const Call& call) { return WithState(call, [](auto& state) { state.Free(); }); });

Export copy("statevectorCopy", [](const Call& call) {
  return WithState(call, [&](auto& state) { state.CopyFrom(Source(call, state)); });
});

Export run("statevectorRun", [](const Call& call) {
  return WithState(
      call, [&](auto& state) { state.Run(call.Integers(1), call.Doubles(2), call.Integer(3)); });
});

Export project("statevectorProject", [](const Call& call) {
  return WithState(call, [&](auto& state) {
    state.Project(call.Integer(1), DoublesOfSize(call, 2, 4).data, call.Integer(3));
  });
});

Export draw("statevectorDraw", [](const Call& call) {
  return WithState(call, [&](auto& state) { state.Draw(call.Doubles(1), call.Integer(2)); });
});

Export draw_in_bases("statevectorDrawInBases", [](const Call& call) {
  const PositionBases bases = {call.Doubles(1), call.Integers(2), call.Integers(3),
                               call.Integers(4), static_cast<size_t>(call.Integer(5))};
  return WithState(call, [&](auto& state) {
    DrawInBases(state, bases, call.Integers(6), call.Doubles(7), call.Integer(8));
  });
});

Export pauli_sums("statevectorPauliSums", [](const Call& call) {
  return WithState(call, [&](auto& state) {
    const Span<double> masks = call.Doubles(1);
    state.PauliSums(masks, DoublesOfSize(call, 2, masks.size / 2).data, call.Integer(3));
  });
});

Export weights_at("statevectorWeightsAt", [](const Call& call) {
  return WithState(call, [&](auto& state) { state.WeightsAt(call.Doubles(1)); });
});

Export sum_of_squared_weights("statevectorSumOfSquaredWeights", [](const Call& call) {
  const auto sum = [](const auto& state) { return state.SumOfSquaredWeights(); };
  return call.Number(std::visit(sum, call.Owned<AnyState>(0)));
});

}  // namespace
}  // namespace shotyard
