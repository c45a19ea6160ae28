#include <cmath>
#include <new>
#include <numeric>
#include <utility>

#include "bucket.h"

namespace shotyard::pauli {
namespace {

constexpr uint32_t kEnd = UINT32_MAX;

}  // namespace

// Links the picked terms that agree outside `mask_`, by their positions among the picked. Lists the
// first of each group in `work_.subset`, which ends with `kEnd` as the groups do.
void Bucket::GroupByRest(size_t count, uint32_t* next) {
  const uint32_t* const terms = work_.picked.data();
  uint32_t* leaders = work_.subset.Reserve(count);
  work_.chains.Start(count);
  uint32_t* const heads = work_.chains.heads();
  uint32_t* const links = work_.chains.links();
  const uint32_t base = work_.chains.base();
  const int shift = work_.chains.shift();
  WithWords(words_, [&](auto width) {
    const int words = width;
    const Local<Word*, decltype(width)> planes(planes_.data());
    const Local<Word, decltype(width)> mask(mask_.data());
    const auto differ = [&](uint32_t left, uint32_t right) {
      Word difference = 0;
      for (int word = 0; word < words; word++) {
        difference |= (planes[word][left] ^ planes[word][right]) & ~mask[word];
      }
      return difference != 0;
    };
    for (size_t i = 0; i < count; i++) {
      Word hash = 0;
      for (int word = 0; word < words; word++) {
        hash = MixIn(hash, planes[word][terms[i]] & ~mask[word]);
      }
      uint32_t link = heads[hash >> shift];
      while (link >= base && differ(terms[i], terms[link - base])) {
        link = links[link - base];
      }
      if (link >= base) {
        next[i] = next[link - base];
        next[link - base] = i;
      } else {
        links[i] = heads[hash >> shift];
        heads[hash >> shift] = base + i;
        next[i] = kEnd;
        *leaders++ = i;
      }
    }
  });
  *leaders = kEnd;
}

void Bucket::Transfer(const Step& step, const double* factors) {
  size_t count = PickTouched(step, step.Paulis() - 1);
  if (count == 0) {
    return;
  }
  uint32_t* const terms = work_.picked.data();
  const int paulis = step.Paulis();
  bool reaches_identity = false;
  for (int from = 1; from < paulis; from++) {
    reaches_identity |= factors[from * paulis] != 0;
  }
  if (reaches_identity) {
    count = size_;
    std::iota(terms, terms + count, 0);
  }
  WidenSupport(step);
  uint32_t* const next = reinterpret_cast<uint32_t*>(work_.own.Reserve(count));
  ToggleMask(step, paulis - 1);
  GroupByRest(count, next);
  ToggleMask(step, paulis - 1);

  double sums[1 << (2 * kWidestTransfer)] = {};
  double parts[1 << (2 * kWidestTransfer)] = {};
  for (const uint32_t* leader = work_.subset.data(); *leader != kEnd; leader++) {
    const uint32_t model = terms[*leader];
    if (next[*leader] == kEnd && PauliOn(step, model) == 0) {
      continue;
    }
    for (uint32_t member = *leader; member != kEnd; member = next[member]) {
      const uint32_t term = terms[member];
      const double* const row = factors + PauliOn(step, term) * paulis;
      const double coefficient = std::exchange(coefficients_[term], 0);
      for (int to = 0; to < paulis; to++) {
        sums[to] += row[to] * coefficient;
        parts[to] += std::abs(row[to] * coefficient);
      }
    }

    // The results take the members' places first, and then new ones.
    uint32_t vacancy = *leader;
    for (int to = 0; to < paulis; to++) {
      const double sum = std::exchange(sums[to], 0);
      if (std::abs(sum) <= kCancelled * std::exchange(parts[to], 0)) {
        continue;
      }
      const size_t term = vacancy == kEnd ? size_ : terms[vacancy];
      if (vacancy == kEnd) {
        Reserve(size_ + 1);
        for (int word = 0; word < words_; word++) {
          planes_[word][term] = planes_[word][model];
        }
      }
      Multiply(step, term, PauliOn(step, term) ^ to);
      if (!Keeps(term, sum)) {
        dropped.Add(sum);
        continue;
      }
      coefficients_[term] = sum;
      if (vacancy == kEnd) {
        size_++;
      } else {
        vacancy = next[vacancy];
      }
    }
    // At most the picked terms can still go.
    if (size_ > capacity_ + count) {
      throw std::bad_alloc();
    }
  }
  RemoveZeros(count);
  if (size_ > capacity_) {
    throw std::bad_alloc();
  }
}

}  // namespace shotyard::pauli
