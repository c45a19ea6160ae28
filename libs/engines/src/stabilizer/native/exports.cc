// The functions that choose-kernels.ts calls.

#include <algorithm>
#include <atomic>
#include <stdexcept>

#include "kernels.h"
#include "native/binding.h"
#include "native/pages.h"
#include "native/thread-pool.h"

namespace shotyard {
namespace stabilizer {
namespace {

void RequireFit(bool fits) {
  if (!fits) {
    throw std::invalid_argument("A stabilizer kernel got arrays that do not fit together.");
  }
}

Code AsCode(Span<int32_t> integers) {
  return {reinterpret_cast<const Instruction*>(integers.data), integers.size / 4};
}

Export tableau("stabilizerTableau", [](const Call& call) -> napi_value {
  const size_t words = call.Integer(1);
  const Span<int32_t> bits = call.Integers(2);
  const Span<int32_t> phases = call.Integers(3);
  const Span<int32_t> last_uses = call.Integers(5);
  const size_t rows = phases.size;
  RequireFit(bits.size == 2 * words * rows && (last_uses.size == 0 || last_uses.size == rows));
  const std::unique_ptr<int32_t[]> scratch(new int32_t[2 * rows]);
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  const RunTableau run = SHOTYARD_SELECT(isa, kRunTableau);
  run({AsCode(call.Integers(4)), rows, words, reinterpret_cast<uint32_t*>(bits.data), phases.data,
       last_uses.size ? last_uses.data : nullptr, call.Integers(6).data, scratch.get()});
  return nullptr;
});

Export frames("stabilizerFrames", [](const Call& call) -> napi_value {
  const Span<int32_t> numbers = call.Integers(0);
  const Span<int32_t> outputs = call.Integers(7);
  const Span<int32_t> seeds = call.Integers(8);
  const Span<int32_t> into = call.Integers(9);
  RequireFit(numbers.size == 6);
  FrameRun run;
  run.code = AsCode(call.Integers(1));
  run.sites = call.Integers(2).data;
  run.reference = call.Integers(3).data;
  run.headers = reinterpret_cast<const ChannelHeader*>(call.Integers(4).data);
  run.gap_scales = call.Doubles(5).data;
  run.aliases = call.Integers(6).data;
  run.outputs = outputs.data;
  run.output_count = outputs.size;
  run.seeds = seeds.data;
  run.qubit_rows = numbers[2];
  run.classical_rows = numbers[3];
  run.words = numbers[4];
  run.shots = numbers[5];
  run.into = reinterpret_cast<uint8_t*>(into.data);
  RequireFit(4 * into.size >= run.shots * ((outputs.size + 7) / 8));

  const auto isa = static_cast<InstructionSet>(numbers[0]);
  const RunBatch run_batch = SHOTYARD_SELECT(isa, kRunBatch);
  const size_t batches = seeds.size / kSeedWords;
  const size_t threads = std::min<size_t>(numbers[1], batches);
  const size_t bytes = (run.qubit_rows + run.classical_rows) * run.words * sizeof(uint32_t);
  std::atomic<size_t> next{0};
  ParallelFor(threads, threads, [&](uint64_t) {
    Pages memory;
    memory.Reserve(bytes);
    for (size_t batch = next++; batch < batches; batch = next++) {
      run_batch(run, batch, static_cast<uint32_t*>(memory.data()));
    }
  });
  return nullptr;
});

}  // namespace
}  // namespace stabilizer
}  // namespace shotyard
