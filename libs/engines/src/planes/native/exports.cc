// The function that count-matches.ts calls.

#include <algorithm>
#include <stdexcept>

#include "kernels.h"
#include "native/binding.h"

namespace shotyard {
namespace planes {
namespace {

void RequireFit(bool fits) {
  if (!fits) {
    throw std::invalid_argument("The patterns do not fit the planes.");
  }
}

Export count_matches("countMatches", [](const Call& call) -> napi_value {
  const Span<int32_t> planes = call.Integers(1);
  const int words = call.Integer(2);
  const int from = call.Integer(3);
  const int to = call.Integer(4);
  const Span<int32_t> rows = call.Integers(5);
  const Span<int32_t> bounds = call.Integers(6);
  const Span<double> sums = call.Doubles(7);
  RequireFit(words > 0 && from >= 0 && to >= 0 && to <= int64_t{32} * words);
  RequireFit(bounds.size == sums.size + 1 && sums.size % 2 == 0 && bounds[0] == 0);
  RequireFit(std::is_sorted(bounds.data, bounds.data + bounds.size));
  RequireFit(static_cast<size_t>(bounds[sums.size]) <= rows.size);

  const int64_t height = planes.size / words;
  const Table table = {reinterpret_cast<const uint32_t*>(planes.data), static_cast<size_t>(words),
                       static_cast<size_t>(from), static_cast<size_t>(to)};
  const auto isa = static_cast<InstructionSet>(call.Integer(0));
  const CountMatches count = SHOTYARD_SELECT(isa, kCountMatches);
  for (size_t at = 0; at < sums.size; at += 2) {
    const Pattern pattern = {rows.data + bounds[at], rows.data + bounds[at + 1],
                             rows.data + bounds[at + 2]};
    for (const int32_t* row = pattern.conditions; row < pattern.end; row++) {
      RequireFit(*row < height && *row >= (row < pattern.signs ? -height : 0));
    }
    const Counts counts = count(table, pattern);
    sums[at] += counts.matching;
    sums[at + 1] += counts.odd;
  }
  return nullptr;
});

}  // namespace
}  // namespace planes
}  // namespace shotyard
