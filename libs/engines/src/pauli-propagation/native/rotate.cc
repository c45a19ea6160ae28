#include <new>
#include <utility>

#include "bucket.h"

namespace shotyard::pauli {

// Fills `own`, `sine` and `partner` for the picked terms. `mask_` is the generator G. Of P and P G,
// the one without G's first bit is hashed, so that partners meet in one chain.
void Bucket::FindPartners(const Step& step, const double* factors, size_t count) {
  const uint32_t* const terms = work_.picked.data();
  double* const own = work_.own.Reserve(count);
  double* const sine = work_.sine.Reserve(count);
  double* const partner = work_.partner.Reserve(count);
  uint32_t* const linked = work_.subset.Reserve(count);
  work_.chains.Start(count);
  uint32_t* const heads = work_.chains.heads();
  uint32_t* const links = work_.chains.links();
  const uint32_t base = work_.chains.base();
  const int shift = work_.chains.shift();

  // A step on one qubit reads it twice, and so needs a table that repeats itself.
  const int first = step.qubits[0];
  const int second = step.qubits[step.width - 1];
  double sines[16];
  for (int pauli = 0; pauli < 16; pauli++) {
    sines[pauli] = factors[pauli & (step.Paulis() - 1)];
  }
  const Word* const first_plane = planes_[WordOf(first)];
  const Word* const second_plane = planes_[WordOf(second)];
  const int letter = (mask_[WordOf(first)] >> ShiftOf(first)) & 3;
  const int pivot = letter & -letter;
  const double* const coefficients = coefficients_;
  for (size_t i = 0; i < count; i++) {
    const uint32_t term = terms[i];
    const int low = (first_plane[term] >> ShiftOf(first)) & 3;
    const int high = (second_plane[term] >> ShiftOf(second)) & 3;
    sine[i] = sines[low + 4 * high];
    own[i] = coefficients[term];
    partner[i] = 0;
  }

  WithWords(words_, [&](auto width) {
    const int words = width;
    const Local<Word*, decltype(width)> planes(planes_.data());
    const Local<Word, decltype(width)> generator(mask_.data());
    const Word pivot_bit = Word(pivot) << ShiftOf(first);
    for (size_t i = 0; i < count; i++) {
      const uint32_t term = terms[i];
      const Word flip = -Word{(first_plane[term] & pivot_bit) != 0};
      Word hash = 0;
#pragma GCC unroll 4
      for (int word = 0; word < words; word++) {
        hash = MixIn(hash, planes[word][term] ^ (generator[word] & flip));
      }
      links[i] = hash >> shift;
    }

    // Three loops are faster than one, in which each load would wait for the place of a store.
    for (size_t i = 0; i < count; i++) {
      links[i] = std::exchange(heads[links[i]], base + i);
    }
    const size_t candidates = loops_.select_at_least(links, count, base, linked);

    for (size_t candidate = 0; candidate < candidates; candidate++) {
      const uint32_t i = linked[candidate];
      const uint32_t term = terms[i];
      for (uint32_t link = links[i]; link >= base; link = links[link - base]) {
        const uint32_t other = terms[link - base];
        Word difference = 0;
#pragma GCC unroll 4
        for (int word = 0; word < words; word++) {
          difference |= planes[word][term] ^ planes[word][other] ^ generator[word];
        }
        if (difference == 0) {
          partner[i] = own[link - base];
          partner[link - base] = own[i];
          break;
        }
      }
    }
  });
}

// Adds the products with `mask_` of the terms at these positions among the picked ones.
void Bucket::AddProducts(const uint32_t* parents, size_t count) {
  const uint32_t* const terms = work_.picked.data();
  const double* const values = work_.partner.data();
  Reserve(size_ + count);
  WithWords(words_, [&](auto width) {
    const int words = width;
    const Local<Word*, decltype(width)> planes(planes_.data());
    const Local<Word, decltype(width)> generator(mask_.data());
    double* const coefficients = coefficients_;
    const size_t first = size_;
    for (size_t i = 0; i < count; i++) {
      const uint32_t parent = terms[parents[i]];
#pragma GCC unroll 4
      for (int word = 0; word < words; word++) {
        planes[word][first + i] = planes[word][parent] ^ generator[word];
      }
      coefficients[first + i] = values[parents[i]];
    }
  });
  size_ += count;
}

void Bucket::Rotate(const Step& step, int generator, const double* factors) {
  // A string anticommutes if it has an odd number of the generator's bits, with X and Z swapped.
  Test tests[kWidestStep];
  int test_count = 0;
  for (int bit = 0; bit < 2 * step.width; bit++) {
    const int qubit = step.qubits[bit / 2];
    const Word mask = Word((generator >> bit) & 1) << (ShiftOf(qubit) + 1 - bit % 2);
    if (support_[WordOf(qubit)] & mask) {
      tests[test_count++] = {planes_[WordOf(qubit)], mask};
    }
  }
  if (test_count == 0) {
    return;
  }
  uint32_t* const terms = work_.picked.Reserve(size_);
  const size_t count = loops_.select_odd(tests, test_count, size_, terms);
  if (count == 0) {
    return;
  }

  ToggleMask(step, generator);
  FindPartners(step, factors, count);
  double* const own = work_.own.data();
  double* const products = work_.partner.data();
  loops_.split({count, factors[0], cutoffs_.min_coefficient, own, products, work_.sine.data()},
               dropped);
  double* const coefficients = coefficients_;
  for (size_t i = 0; i < count; i++) {
    coefficients[terms[i]] = own[i];
  }

  uint32_t* const parents = work_.subset.data();
  uint32_t* const lost = work_.chains.links();
  size_t parent_count = loops_.select_values(products, count, false, parents);
  const size_t lost_count = loops_.select_values(own, count, true, lost);
  if (limits_weight_) {
    const auto is_heavy = [&](uint32_t parent) {
      int weight = 0;
      for (int word = 0; word < words_; word++) {
        weight += WeightOf(planes_[word][terms[parent]] ^ mask_[word]);
      }
      dropped.Add(weight > cutoffs_.max_weight ? products[parent] : 0);
      return weight > cutoffs_.max_weight;
    };
    parent_count = std::remove_if(parents, parents + parent_count, is_heavy) - parents;
  }
  if (size_ + parent_count - lost_count > capacity_) {
    throw std::bad_alloc();
  }
  AddProducts(parents, parent_count);
  for (size_t i = lost_count; i-- > 0;) {
    Remove(terms[lost[i]]);
  }
  for (int i = 0; parent_count > 0 && i < step.width; i++) {
    support_[WordOf(step.qubits[i])] |= mask_[WordOf(step.qubits[i])];
  }
  ToggleMask(step, generator);
}

}  // namespace shotyard::pauli
