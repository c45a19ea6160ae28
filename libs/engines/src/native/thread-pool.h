#pragma once

#include <cstdint>
#include <functional>

namespace shotyard {

// Calls `task(0)` to `task(count - 1)`, in any order, on up to `threads` threads including the
// caller's. What a task computes must depend on its number alone. A task may call this again only
// with one thread. If tasks throw, one of their exceptions is thrown here.
void ParallelFor(uint64_t count, int threads, const std::function<void(uint64_t)>& task);

// Calls `body(first, end)` on ranges of `step` that cover 0 to `count`.
template <typename Body>
void ForEachRange(uint64_t count, uint64_t step, int threads, Body body) {
  if (count <= step) {
    return body(0, count);
  }
  ParallelFor((count + step - 1) / step, threads, [&](uint64_t task) {
    const uint64_t first = task * step;
    body(first, count - first < step ? count : first + step);
  });
}

}  // namespace shotyard
