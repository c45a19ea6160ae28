#pragma once

#include <cstdint>
#include <functional>

namespace shotyard {

// Calls `task(0)` to `task(count - 1)`, in any order, on up to `threads` threads including the
// caller's. What a task computes must depend on its number alone. A task may call this again only
// with one thread. If tasks throw, one of their exceptions is thrown here.
void ParallelFor(uint64_t count, int threads, const std::function<void(uint64_t)>& task);

}  // namespace shotyard
