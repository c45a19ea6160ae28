#pragma once

#include "native/vector.h"

namespace shotyard {
namespace {

using Words = Vector<uint32_t>;
constexpr int kWords = kLanes<uint32_t>;

// Typed arrays are not aligned for vectors.
SHOTYARD_INLINE Words LoadWords(const void* from) {
  Words words;
  __builtin_memcpy(&words, from, sizeof(words));
  return words;
}

SHOTYARD_INLINE void StoreWords(void* into, Words words) {
  __builtin_memcpy(into, &words, sizeof(words));
}

}  // namespace
}  // namespace shotyard
